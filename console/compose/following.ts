// Starting an Update, a Cancel or an Error from the message that it follows.
import { nameSome } from '../../lib/cap/finding.ts';
import type { Alert, Info } from '../../lib/cap/model.ts';
import { languageOf, parameterValues, primaryLanguage, sameEventCodes } from '../../lib/cap/named-values.ts';
import { instantOf, MINUTE } from '../../lib/cap/time.ts';
import { isBlocked } from '../../lib/channels/blocking.ts';
import { MAX_MINUTES } from '../../lib/channels/nwem/limits.ts';
import { handlingNamed } from '../../lib/channels/wea/handling.ts';
import { renderWea } from '../../lib/channels/wea/render.ts';
import type { Detail, Summary } from '../api/shapes.ts';
import { placeOf, placesIn } from '../cap/places.ts';
import { blankDraft, DURATIONS, type Draft, type Following, type Language, type Wording } from './draft.ts';

export interface Follows {
  msgType: Following;
  earlier: Detail;
}

export const BLOCKABLE = ['EAS', 'CMAS', 'NWEM', 'PUBLIC'] as const;
const CARRIED_PARAMETERS = /^(EAS-ORG|BLOCKCHANNEL|DM-OPEN-COG|WEAHandling|CMAMtext|CMAMlongtext)$/i;

export function canBeFollowed({ state, status, msgType }: Summary): boolean {
  return state === 'active' && status !== 'Draft' && (msgType === 'Alert' || msgType === 'Update');
}

/** The infos that the form can edit: the first in each of its languages. */
export function editedInfos({ info }: Alert): [Language, Info][] {
  return (['en-US', 'es-US'] as const).flatMap((language): [Language, Info][] => {
    const found = info.find((each) => primaryLanguage(languageOf(each)) === primaryLanguage(language));
    return found ? [[language, found]] : [];
  });
}

const mainInfo = (alert: Alert): Info | undefined => editedInfos(alert)[0]?.[1] ?? alert.info[0];

const minutesLeft = ({ expires }: Info, now: number): number =>
  expires === undefined ? 60 : (instantOf(expires) - now) / MINUTE;

export function draftFrom(earlier: Alert, now: number): Draft {
  const info = mainInfo(earlier);
  // Only Actual supersedes Actual, and a test must not turn real by way of an Update.
  const status = earlier.status === 'Draft' ? 'Test' : earlier.status;
  const blank = { ...blankDraft(earlier.sender, info?.senderName ?? ''), status };
  if (!info) return blank;
  const edited = editedInfos(earlier);
  return {
    ...blank,
    event: sameEventCodes(info)[0] ?? '',
    category: info.category[0] ?? blank.category,
    response: info.responseType[0] ?? '',
    urgency: info.urgency,
    severity: info.severity,
    certainty: info.certainty,
    minutes: DURATIONS.find((minutes) => minutes >= minutesLeft(info, now)) ?? MAX_MINUTES,
    languages: edited.length > 0 ? edited.map(([language]) => language) : blank.languages,
    wording: {
      ...blank.wording,
      ...Object.fromEntries(edited.map(([language, each]) => [language, wordingOf(each, language, earlier)])),
    },
    web: info.web ?? '',
    places: placesIn(info.area),
    shapes: { polygon: info.area.flatMap(({ polygon }) => polygon), circle: info.area.flatMap(({ circle }) => circle) },
    cogs: parameterValues(info, 'DM-OPEN-COG'),
    blocked: BLOCKABLE.filter((channel) => isBlocked(earlier.info, channel)),
    handling: handlingNamed(parameterValues(info, 'WEAHandling')[0] ?? '') ?? '',
  };
}

/** A phone text that was only built is left empty to be built again, or phones would get the old time and order. */
function wordingOf(info: Info, language: Language, earlier: Alert): Wording {
  const { headline = '', description = '', instruction = '' } = info;
  const bare = earlier.info.map((each) => ({
    ...each,
    parameter: each.parameter.filter(({ valueName }) => !/^CMAM/i.test(valueName)),
  }));
  const built = renderWea({ ...earlier, status: 'Actual', info: bare }).texts.find(
    (text) => text.language === language,
  );
  const own = (name: string, asBuilt: string | undefined): string =>
    parameterValues(info, name).find((text) => text !== asBuilt) ?? '';
  return {
    headline,
    description,
    instruction,
    short: own('CMAMtext', built?.short),
    long: own('CMAMlongtext', built?.long),
  };
}

/** What the earlier message has and the form cannot hold. The new one replaces it whole, so each is told. */
export function leftBehind(earlier: Alert, now: number): string[] {
  const main = mainInfo(earlier);
  if (!main) return [];
  const edited = editedInfos(earlier).map(([, info]) => info);
  const groundOf = ({ area }: Info): string => JSON.stringify(area.map((each) => ({ ...each, areaDesc: '' })));
  const lists: [string, string[]][] = [
    [
      'other texts',
      earlier.info
        .filter((info) => !edited.includes(info))
        .map((info) => `${info.headline ?? info.event} (${languageOf(info)})`),
    ],
    ['the different area of the text in', edited.filter((info) => groundOf(info) !== groundOf(main)).map(languageOf)],
    ['attachments', edited.flatMap(({ resource }) => resource.map(({ resourceDesc }) => resourceDesc))],
    [
      'parameters',
      edited
        .flatMap(({ parameter }) => parameter.map(({ valueName }) => valueName))
        .filter((name) => !CARRIED_PARAMETERS.test(name)),
    ],
    [
      'event codes',
      main.eventCode.map(({ value }) => value).filter((code) => code.toUpperCase() !== sameEventCodes(main)[0]),
    ],
    ['categories and responses', [...main.category.slice(1), ...main.responseType.slice(1)]],
    [
      'geocodes',
      main.area.flatMap(({ geocode }) => geocode.filter((each) => !placeOf(each)).map(({ value }) => value)),
    ],
    ['altitudes', main.area.flatMap(({ altitude }) => altitude ?? [])],
    ['the onset', [main.onset ?? []].flat()],
    ['the expiry, which is more than six hours away', minutesLeft(main, now) > MAX_MINUTES ? [main.expires ?? ''] : []],
  ];
  return lists
    .filter(([, names]) => names.length > 0)
    .map(([what, names]) => `${what}: ${nameSome([...new Set(names)], 10)}`);
}
