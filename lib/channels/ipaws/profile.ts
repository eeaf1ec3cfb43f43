// The OASIS IPAWS profile 1.0, on CAP 1.2. What IPAWS-OPEN is reported to ask beyond it is only ever a warning.
import { error, quote, warning, type Remark } from '../../cap/finding.ts';
import { sameEventCodes, valuesNamed } from '../../cap/named-values.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { blocksKnownChannels, eachArea, eachResource } from '../rule-makers.ts';
import { pointsOf } from '../wea/limits.ts';
import { locationsBeyondFirstArea } from './areas.ts';
import { isMeantFor, isWarning } from './audience.ts';
import { BROADCAST_CONTENT, COMMON_RULES, hasSameEventFor, isVersion } from './common-rules.ts';

const MAX_SOURCE = 30;
const MAX_LINK = 2083;
const MAX_POLYGON_POINTS = 200;

/** The EAS-CAP Industry Group adds the suffixes. */
export const BROADCAST_TYPE = /^(audio\/x-ipaws-(streaming-)?audio(-mp3|-wav)?|video\/x-ipaws-(streaming-)?video)$/i;

const followsSomething: Rule = ({ msgType, references }) =>
  (msgType === 'Update' || msgType === 'Cancel') && references === undefined
    ? [error('ipaws.references', '/alert/references', `this ${msgType} must reference each unexpired message it ends`)]
    : [];

const hasEventCode = eachInfo(({ eventCode }, path) =>
  eventCode.some(({ value }) => value !== '')
    ? []
    : [error('ipaws.event-code', `${path}/eventCode`, 'there is no eventCode; IPAWS needs one')],
);

const atMostOneSameEvent = eachInfo((info, path, alert) => {
  const { length } = sameEventCodes(info);
  return length > 1 && isMeantFor(alert, info, 'EAS', 'CMAS', 'NWEM')
    ? [error('ipaws.same-event-count', `${path}/eventCode`, `there are ${length} SAME eventCodes; broadcast needs one`)]
    : [];
});

const saysWhatAndWhatToDo = eachInfo((info, path, alert) =>
  (['description', 'instruction'] as const)
    .filter((name) => isWarning(alert) && info[name] === undefined)
    .map((name) => warning(`ipaws.${name}`, `${path}/${name}`, `there is no ${name}; the profile advises one`)),
);

const broadcastContentHasItsType = eachResource(({ resourceDesc, mimeType = '' }, at) => {
  if (resourceDesc !== BROADCAST_CONTENT || BROADCAST_TYPE.test(mimeType)) return [];
  const message = `mimeType is ${quote(mimeType)}; broadcast content takes an x-ipaws type, as audio/x-ipaws-audio-mp3`;
  return [warning('ipaws.mime-type', `${at}/mimeType`, message)];
});

const areasHaveLocations = eachArea(({ geocode }, at) =>
  valuesNamed(geocode, 'SAME').length === 0
    ? [warning('ipaws.geocode-missing', `${at}/geocode`, 'the area has no SAME geocode, which IPAWS routes by')]
    : [],
);

const firstAreaHasEveryLocation = eachInfo((info, path, alert) => {
  const { length } = locationsBeyondFirstArea(info);
  const message = `EAS reads only the first area, which lacks ${length} of the SAME codes of the others`;
  return length > 0 && isMeantFor(alert, info, 'EAS') ? [warning('ipaws.first-area', `${path}/area[2]`, message)] : [];
});

const polygonsAreSmall = eachArea(({ polygon }, at) =>
  polygon.flatMap((ring, index) => {
    const { length } = pointsOf(ring);
    const message = `polygon has ${length} points; IPAWS may refuse more than ${MAX_POLYGON_POINTS}`;
    return length > MAX_POLYGON_POINTS ? [warning('ipaws.polygon-size', `${at}/polygon[${index + 1}]`, message)] : [];
  }),
);

function lacksCharacters(name: 'identifier' | 'sender', banned: RegExp): Rule {
  return (alert) => {
    const [found] = banned.exec(alert[name]) ?? [];
    if (found === undefined) return [];
    return [warning(`ipaws.${name}`, `/alert/${name}`, `${name} holds ${quote(found)}, which IPAWS may refuse`)];
  };
}

const sourceIsShort: Rule = ({ source = '' }) =>
  source.length > MAX_SOURCE
    ? [warning('ipaws.source', '/alert/source', `source has ${source.length} characters; IPAWS advises ${MAX_SOURCE}`)]
    : [];

function checkLink(link: string | undefined, at: string): Remark[] {
  if (link === undefined || (link.length <= MAX_LINK && /^https?:\/\/[^\s?]+$/i.test(link))) return [];
  const message = `IPAWS may refuse ${quote(link)}; it wants http or https, no space or ?, and ${MAX_LINK} characters at most`;
  return [warning('ipaws.link', at, message)];
}

export const IPAWS_RULES: readonly Rule[] = [
  isVersion('1.2'),
  ...COMMON_RULES,
  followsSomething,
  hasEventCode,
  hasSameEventFor('EAS', 'CMAS', 'NWEM'),
  atMostOneSameEvent,
  saysWhatAndWhatToDo,
  broadcastContentHasItsType,
  areasHaveLocations,
  firstAreaHasEveryLocation,
  polygonsAreSmall,
  blocksKnownChannels('ipaws'),
  lacksCharacters('identifier', /['>{}|\\/^~[\]()]/),
  lacksCharacters('sender', /[">{}|\\^~]/),
  sourceIsShort,
  eachInfo(({ web }, path) => checkLink(web, `${path}/web`)),
  // Beside embedded content, a uri is only its name.
  eachResource(({ uri, derefUri }, at) => (derefUri === undefined ? checkLink(uri, `${at}/uri`) : [])),
];
