// CAP to a cell broadcast: one handling, and the texts of one or two languages.
import { nameSome, quote, type Change } from '../../cap/finding.ts';
import type { Alert, Info } from '../../cap/model.ts';
import { languageOf, sameEventCodes } from '../../cap/named-values.ts';
import { isBlocked } from '../blocking.ts';
import { change, distinct, rejected, skipped, type Outcome, type Refusal } from '../outcome.ts';
import { fitInfo, type Fitted } from './fit.ts';
import { DEFAULT_HANDLINGS, type Handling, type HandlingTable } from './handling.ts';
import { weaLanguageOf, type WeaLanguage } from './language.ts';
import { notForPhones } from './profile.ts';
import { textsOf, type WeaText } from './texts.ts';

export interface WeaOptions {
  /** The IANA zone of the times in built texts. By default each is given in the offset that it was written in. */
  timeZone?: string | undefined;
  /** The event codes of a handling, in place of its usual ones. */
  handlings?: Partial<HandlingTable> | undefined;
}

export interface Broadcast {
  handling: Handling;
  /** English first. */
  texts: WeaText[];
  /** With only the infos that are carried. The very object passed in, if they are all that it had, unchanged. */
  alert: Alert;
  expiresAt: number;
}

export interface WeaRendering {
  outcome: 'accepted' | 'ignored' | 'rejected';
  /** Why nothing is broadcast. */
  reason?: string;
  handling?: Handling;
  texts: WeaText[];
  changes: Change[];
}

/** What phones would show of an alert, judged as of the alert's own `sent`. */
export function renderWea(alert: Alert, options: WeaOptions = {}): WeaRendering {
  const result = translateToWea(alert, options);
  const nothing = { texts: [], changes: [] };
  switch (result.outcome) {
    case 'ready':
      return { outcome: 'accepted', handling: result.handling, texts: result.texts, changes: result.changes };
    case 'cancel':
      return { outcome: 'accepted', reason: 'a Cancel ends the broadcasts that it references', ...nothing };
    default:
      return { outcome: result.outcome === 'skipped' ? 'ignored' : 'rejected', reason: result.reason, ...nothing };
  }
}

export function translateToWea(alert: Alert, options: WeaOptions = {}): Outcome<Broadcast> | { outcome: 'cancel' } {
  const [barred] = notForPhones(alert);
  if (barred) return skipped(barred.message);
  // A Cancel shows nothing on a phone, so BLOCKCHANNEL has nothing to keep from the public.
  if (alert.msgType === 'Cancel') return { outcome: 'cancel' };
  if (isBlocked(alert.info, 'CMAS')) return skipped('the sender blocked this channel, with BLOCKCHANNEL CMAS');

  const table = { ...DEFAULT_HANDLINGS, ...options.handlings };
  const all = alert.info.map((original): Candidate => {
    const language = weaLanguageOf(original);
    return { original, language, fit: language ? fitInfo(original, alert, table) : skipped('WEA lacks its language') };
  });
  const ready = all.filter((each): each is Carried => each.fit.outcome === 'ready');
  const english = ready.find(({ language }) => language === 'en-US');
  if (!english) return whyNoEnglish(all);

  // From the original, since a broadcast that is cut short does not shorten the order that it carries.
  const write = ({ original, language }: Carried): ReturnType<typeof textsOf> =>
    textsOf(original, language, { sent: alert.sent, timeZone: options.timeZone });
  const inEnglish = write(english);
  const spanish = ready.find((each) => each.language === 'es-US' && isSameMessage(each.fit, english.fit));
  const inSpanish = spanish && write(spanish);
  const isCopy = inSpanish?.text.short === inEnglish.text.short && inSpanish.text.long === inEnglish.text.long;
  const written = inSpanish && !isCopy ? [inEnglish, inSpanish] : [inEnglish];

  const carried = ready.filter((each) => each === english || each === spanish);
  const left = all.filter((each) => each !== english && each !== spanish);
  const isWhole = left.length === 0 && carried.every(({ original, fit }) => fit.info === original);
  return {
    outcome: 'ready',
    handling: english.fit.handling,
    texts: written.map(({ text }) => text),
    alert: isWhole ? alert : { ...alert, info: carried.map(({ fit }) => fit.info) },
    expiresAt: Math.max(...carried.map(({ fit }) => fit.expiresAt)),
    changes: distinct([
      ...[...carried.map(({ fit }) => fit), ...written].flatMap(({ changes }) => changes),
      ...(isCopy ? [change('wea.copy-dropped', 'the Spanish texts are the English ones, so they go once')] : []),
      ...(left.length > 0 ? [change('wea.infos-dropped', `not carried: ${nameSome(left.map(describe), 10)}`)] : []),
    ]),
  };
}

interface Candidate {
  original: Info;
  language: WeaLanguage | undefined;
  fit: Outcome<Fitted>;
}

interface Carried extends Candidate {
  language: WeaLanguage;
  fit: Exclude<Outcome<Fitted>, Refusal>;
}

function isSameMessage(a: Fitted, b: Fitted): boolean {
  return a.handling === b.handling && sameEventCodes(a.info)[0] === sameEventCodes(b.info)[0];
}

function whyNoEnglish(all: readonly Candidate[]): Refusal {
  const refusals = all.flatMap(({ language, fit }) => (language && fit.outcome !== 'ready' ? [fit] : []));
  const broken = refusals.find(({ outcome }) => outcome === 'rejected');
  if (broken) return broken;
  if (all.some(({ fit }) => fit.outcome === 'ready')) {
    return rejected('only the Spanish info is fit for phones, and every WEA message needs English (wea.english)');
  }
  return refusals[0] ?? skipped('there is no info in English');
}

function describe({ original, fit }: Candidate): string {
  const areas = nameSome(original.area.map(({ areaDesc }) => quote(areaDesc)));
  const why = fit.outcome === 'ready' ? 'a broadcast has one event, and one text in each language' : fit.reason;
  return `the info in ${languageOf(original)}${areas && ` for ${areas}`} (${why})`;
}
