// Gives a Cancel or an Error what an NWEM needs. The product never shows msgType, so the text has to say it.
import { quote, type Change } from '../../cap/finding.ts';
import type { Alert, Area, Info } from '../../cap/model.ts';
import { formatTime, instantOf, MINUTE, offsetMinutesOf } from '../../cap/time.ts';
import { cancelledAreas, warnedAreas } from './cancelled-areas.ts';
import { nwemEventOf } from './event-code.ts';
import { nwemLanguageOf, type NwemLanguage } from './language.ts';
import { roundUpToStep } from './limits.ts';
import { toNarrative } from './narrative/alphabet.ts';
import { change, distinct } from '../outcome.ts';
import { namesPlaces } from './places.ts';
import { TEXT_FIELDS } from './text.ts';

/** The event under which senders end a warning without sounding it again. */
const FOLLOW_UP = 'ADR';

type Ending = 'Cancel' | 'Error';

/** A headline, and the first sentence of a description, for the name of an event. */
const NOTICES: Record<Ending, Record<NwemLanguage, (event: string) => [string, string]>> = {
  Cancel: {
    en: (event) => [`${event} cancelled`, `The ${event} issued earlier is cancelled and is no longer in effect.`],
    es: (event) => ['Mensaje cancelado', `El mensaje anterior, ${event}, queda cancelado y ya no está en vigor.`],
  },
  Error: {
    en: (event) => [`${event} corrected`, `This is a correction. The ${event} issued earlier contained an error.`],
    es: (event) => ['Mensaje corregido', `Esta es una corrección. El mensaje anterior, ${event}, contenía un error.`],
  },
};

export function complete(alert: Alert, ending: Ending, earlier: readonly Alert[]): { info: Info[]; changes: Change[] } {
  const posted = earlier.flatMap(({ info }) => info);
  const model = posted.at(-1);
  if (!model) return { info: alert.info, changes: [] };

  const changes: Change[] = [];
  const record = (code: string, message: string): void => void changes.push(change(code, message));
  const from = `the earlier NWEM, ${quote(earlier.at(-1)?.identifier ?? '')}`;
  const canGo = alert.info.some((info) => ['en', nwemLanguageOf(model)].includes(nwemLanguageOf(info)));
  const infos = canGo ? alert.info : [emptyInfo(model, ending), ...alert.info];
  const lastEnd = posted.reduce((last, { expires }) => Math.max(last, expires ? instantOf(expires) : 0), 0);

  const info = infos.map((original) => {
    const language = nwemLanguageOf(original);
    if (!language) return original;
    const { info: whole, taken } = withEventAndAreas(
      original,
      model,
      ending === 'Cancel' ? warnedAreas(posted) : undefined,
    );
    if (taken.length > 0) record('nwem.completed', `the ${ending} takes its ${taken.join(', ')} from ${from}`);

    const repeated = ending === 'Cancel' ? TEXT_FIELDS.filter((name) => repeats(whole, name, posted, language)) : [];
    if (repeated.length > 0) {
      record('nwem.repeat-dropped', `the Cancel's ${repeated.join(', ')} repeated the warning, as if still in force`);
    }
    const text = toNarrative(TEXT_FIELDS.map((name) => whole[name] ?? '').join('\n'), language).text;
    // Whatever a Cancel's own words seem to say, they may be of something else: "SCHOOL IS CANCELLED. LEAVE NOW."
    const needsNotice = ending === 'Cancel' || taken.length > 0 || text === '';
    if (needsNotice) record('nwem.notice', `the text says that the ${model.event} is ${PARTICIPLES[ending]}`);
    const worded = needsNotice ? withNotice(whole, repeated, NOTICES[ending][language](model.event), alert) : whole;

    const expires = suitableExpiry(alert, original, lastEnd);
    if (expires === undefined) return worded;
    record('nwem.expires-followed', `expires is set to ${expires}, so that the ${ending} lasts as long as the warning`);
    return { ...worded, expires };
  });
  return { info, changes: distinct(changes) };
}

const PARTICIPLES: Record<Ending, string> = { Cancel: 'cancelled', Error: 'corrected' };

/** Has none of the warning's words, parameters or resources, any of which could tell people to act on it. */
function emptyInfo({ language, category, event, urgency, severity, certainty }: Info, ending: Ending): Info {
  const none = { responseType: [], eventCode: [], parameter: [], resource: [], area: [] };
  return { language, category, event, urgency: ending === 'Cancel' ? 'Past' : urgency, severity, certainty, ...none };
}

/** A Cancel, for which `warned` is given, needs no approval, so it can announce no warning and reach no place of its own. */
function withEventAndAreas(original: Info, model: Info, warned?: Area[]): { info: Info; taken: string[] } {
  const info = { ...original };
  const taken: string[] = [];
  const own = nwemEventOf(info);
  if (!own || (warned && own !== nwemEventOf(model) && own.code !== FOLLOW_UP)) {
    Object.assign(info, { event: model.event, eventCode: model.eventCode });
    taken.push('event');
  }
  const hasPlaces = info.area.some(({ geocode }) => geocode.some(namesPlaces));
  info.area = warned ? cancelledAreas(info.area, warned) : hasPlaces ? info.area : model.area;
  if (info.area !== original.area) taken.push('areas');
  if (taken.length > 0 && info.senderName === undefined && model.senderName !== undefined) {
    info.senderName = model.senderName;
    taken.push('senderName');
  }
  return { info, taken };
}

type TextField = (typeof TEXT_FIELDS)[number];

/** Many systems make a Cancel by copying the alert. What was posted may have been cut, and the copy is then longer. */
function repeats(info: Info, name: TextField, posted: readonly Info[], language: NwemLanguage): boolean {
  const bare = (text = ''): string => text.replace(/[\s.]+/g, ' ').trim();
  const own = bare(toNarrative(info[name] ?? '', language).text);
  return posted.some((earlier) => {
    const said = bare(earlier[name]);
    return (
      said !== '' && (own === said || (own.startsWith(`${said} `) && !SAYS_IT_IS_OVER.test(own.slice(said.length))))
    );
  });
}

const SAYS_IT_IS_OVER = /\b(CANCEL|LIFTED|ENDED|IS OVER\b|NO LONGER IN EFFECT|ALL CLEAR|RESCINDED)/;

function withNotice(
  original: Info,
  repeated: readonly TextField[],
  notice: [string, string],
  { msgType, note }: Alert,
): Info {
  const isCancel = msgType === 'Cancel';
  const own = (name: TextField): string | undefined => (repeated.includes(name) ? undefined : original[name]);
  const [headline, sentence] = notice;
  const description = [...new Set([sentence, note, isCancel && own('headline'), own('description')])]
    .filter(Boolean)
    .join('\n\n');
  const info: Info = { ...original, headline: isCancel ? headline : (own('headline') ?? headline), description };
  if (repeated.includes('instruction')) delete info.instruction;
  return info;
}

/** The first step at or after the warning's end, unless the info's own expiry will do. */
function suitableExpiry({ sent, msgType }: Alert, { expires }: Info, lastEnd: number): string | undefined {
  const start = instantOf(sent);
  const own = expires === undefined ? start : instantOf(expires);
  // A Cancel is tried for as long as the warning lasts, and must not have expired when it gets through.
  // A correction must not outlast the warning, whose Cancel does not end it.
  if (own > start && (msgType === 'Cancel' ? own >= lastEnd : own <= lastEnd)) return undefined;
  const minutes = roundUpToStep(Math.max((lastEnd - start) / MINUTE, 1));
  return formatTime(start + minutes * MINUTE, offsetMinutesOf(sent));
}
