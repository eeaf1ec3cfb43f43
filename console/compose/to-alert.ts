// A draft as CAP 1.2 that suits every channel.
import type { Alert, Area, Info, NamedValue } from '../../lib/cap/model.ts';
import { parameterValues, sameEventCodes } from '../../lib/cap/named-values.ts';
import { formatReference, parseReferences } from '../../lib/cap/references.ts';
import { formatTime, MINUTE } from '../../lib/cap/time.ts';
import { NWEM_EVENTS } from '../../lib/channels/nwem/events.ts';
import { SAME_EVENTS } from '../../lib/channels/same/events.ts';
import { renderWea } from '../../lib/channels/wea/render.ts';
import { isSameCode } from '../../lib/geo/same.ts';
import { nameOfPlace, placesIn } from '../cap/places.ts';
import type { Draft, Following, Language } from './draft.ts';
import { editedInfos } from './following.ts';

export interface Setting {
  /** The client's name, which signs the NWEM. */
  author: string;
  follows?: { msgType: Following; earlier: Alert } | undefined;
}

export const eventName = (code: string): string => NWEM_EVENTS.get(code)?.name ?? SAME_EVENTS.get(code) ?? code;

const given = (text: string): string | undefined => text.trim() || undefined;
const named = (valueName: string, ...values: (string | undefined)[]): NamedValue[] =>
  values.flatMap((value) => (value ? { valueName, value } : []));

/** Times are written in the browser's zone. */
const timeAt = (instant: number): string => formatTime(instant, -new Date(instant).getTimezoneOffset());

export function toAlert(draft: Draft, { author, follows }: Setting, now: number): Alert {
  const earlier = follows?.earlier;
  const ended = earlier && [...(earlier.msgType === 'Update' ? parseReferences(earlier.references) : []), earlier];
  const alert: Alert = {
    identifier: draft.identifier,
    sender: draft.sender.trim(),
    sent: timeAt(now),
    status: draft.status,
    msgType: follows?.msgType ?? 'Alert',
    source: author,
    scope: earlier?.scope ?? 'Public',
    restriction: earlier?.restriction,
    addresses: earlier?.addresses,
    code: [...new Set([...(earlier?.code ?? []), 'IPAWSv1.0'])],
    references: ended?.map(formatReference).join(' '),
    incidents: earlier?.incidents,
    info: [],
  };
  // With no info, a Cancel cannot repeat the warning. Each channel words its own notice.
  if (alert.msgType === 'Cancel') return { ...alert, note: given(draft.note) };
  const info = draft.languages.map((language) => infoOf(draft, language, earlier, now));
  return withPhoneTexts({ ...alert, note: noteFor(alert), info }, draft);
}

/** CAP asks for a note on whatever is not an ordinary warning. */
function noteFor({ status, msgType }: Alert): string | undefined {
  if (msgType === 'Error') return 'The earlier message had an error, which this one corrects.';
  return status === 'Actual' ? undefined : `${status} message, not a real warning.`;
}

function infoOf(draft: Draft, language: Language, earlier: Alert | undefined, now: number): Info {
  const { headline, description, instruction } = draft.wording[language];
  const infos = new Map(earlier && editedInfos(earlier));
  const before = infos.get(language) ?? earlier?.info[0];
  const isSameEvent = before !== undefined && (sameEventCodes(before)[0] ?? '') === draft.event;
  return {
    language,
    category: [draft.category],
    event: isSameEvent ? before.event : eventName(draft.event),
    responseType: draft.response ? [draft.response] : [],
    urgency: draft.urgency,
    severity: draft.severity,
    certainty: draft.certainty,
    audience: before?.audience,
    eventCode: named('SAME', draft.event),
    effective: timeAt(now),
    expires: timeAt(now + draft.minutes * MINUTE),
    senderName: given(draft.agency),
    headline: given(headline),
    description: given(description),
    instruction: given(instruction),
    web: given(draft.web),
    contact: before?.contact,
    parameter: [
      ...named('EAS-ORG', (before && parameterValues(before, 'EAS-ORG')[0]) ?? 'CIV'),
      ...named('BLOCKCHANNEL', ...draft.blocked),
      ...named('DM-OPEN-COG', ...draft.cogs),
      ...named('WEAHandling', draft.handling),
    ],
    resource: [],
    area: [areaOf(draft, before?.area ?? [])],
  };
}

/** One area, since EAS reads only the first. It keeps its earlier description while it is the same ground. */
export function areaOf({ places, shapes, keepsShapes }: Draft, before: readonly Area[] = []): Area {
  const isUnchanged = before.length > 0 && keepsShapes && placesIn(before).sort().join() === places.toSorted().join();
  const names = isUnchanged ? before.map(({ areaDesc }) => areaDesc) : places.map(nameOfPlace);
  return {
    areaDesc: names.join('; ') || 'The drawn area',
    ...(keepsShapes ? shapes : { polygon: [], circle: [] }),
    geocode: places.flatMap((place) => named(isSameCode(place) ? 'SAME' : 'UGC', place)),
  };
}

/** IPAWS passes to phones only an alert that has its own texts for them, so those left empty are built here. */
function withPhoneTexts(alert: Alert, { languages, wording }: Draft): Alert {
  const built = renderWea({ ...alert, status: 'Actual' });
  const info = alert.info.map((each, index) => {
    const own = wording[languages[index] ?? 'en-US'];
    const text = built.texts.find(({ language }) => language === each.language);
    const hasHandling = parameterValues(each, 'WEAHandling').length > 0;
    const parameter = [
      ...each.parameter,
      ...named('WEAHandling', hasHandling ? undefined : built.handling),
      ...named('CMAMtext', given(own.short) ?? text?.short),
      ...named('CMAMlongtext', given(own.long) ?? text?.long),
    ];
    return { ...each, parameter };
  });
  return { ...alert, info };
}
