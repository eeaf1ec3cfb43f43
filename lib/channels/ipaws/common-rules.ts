// The rules that the final IPAWS profile kept from its draft. Numbers in brackets are the draft's.
import { error, quote, repairable, warning, type Remark } from '../../cap/finding.ts';
import type { CapVersion, Info } from '../../cap/model.ts';
import { isSameGeocode, sameEventCodes } from '../../cap/named-values.ts';
import { infoPath } from '../../cap/paths.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { instantOf } from '../../cap/time.ts';
import { isSameCode } from '../../geo/same.ts';
import { audioFaults, isBroadcastAudio } from '../eas/audio.ts';
import { firstParameter, ORIGINATORS, originatorOf } from '../eas/parameters.ts';
import { eachGeocode, eachParameter, eachResource } from '../rule-makers.ts';
import { isEventCode } from '../same/events.ts';
import { characterCount, MAX_SHORT_TEXT } from '../wea/limits.ts';
import { isMeantFor, isWarning, type BroadcastChannel } from './audience.ts';

export const PROFILE_CODE = 'IPAWSv1.0';
export const BROADCAST_CONTENT = 'EAS Broadcast Content';

export function isVersion(wanted: CapVersion): Rule {
  return (_alert, version) =>
    version === wanted ? [] : [error('ipaws.version', '/alert', `this is CAP ${version}; the profile needs ${wanted}`)];
}

/** [1] Only advice, since an exercise that is not meant for the public keeps the profile. */
const publicIsActual: Rule = ({ status, scope }) => {
  const message = `status is ${status}; only Actual reaches the public, even as a test`;
  return scope === 'Public' && status !== 'Actual' ? [warning('ipaws.status', '/alert/status', message)] : [];
};

/** [1] */
const namesTheProfile: Rule = ({ code }) =>
  code.includes(PROFILE_CODE) ? [] : [error('ipaws.code', '/alert/code', `no code is ${PROFILE_CODE}`)];

const hasInfo: Rule = (alert) =>
  isWarning(alert) && alert.scope !== 'Private' && alert.info.length === 0
    ? [error('ipaws.info', '/alert/info', `there is no info, so this ${alert.msgType} has no event, area or expiry`)]
    : [];

function sameInEveryInfo(code: string, element: string, valuesOf: (info: Info) => string[]): Rule {
  return ({ info }) => {
    const lists = info.map((each) => [...new Set(valuesOf(each))].sort().join(', '));
    return lists.flatMap((list, index) => {
      if (list === lists[0]) return [];
      const message = `${element} is ${quote(list)}, but ${quote(lists[0] ?? '')} in the first info; all must agree`;
      return [error(code, `${infoPath(index)}/${element}`, message)];
    });
  };
}

/** [1] */
const oneIncident = [
  sameInEveryInfo('ipaws.categories-differ', 'category', ({ category }) => category),
  sameInEveryInfo('ipaws.event-codes-differ', 'eventCode', ({ eventCode }) =>
    eventCode.map(({ valueName, value }) => `${valueName}=${value}`.toUpperCase()),
  ),
];

/** [6] */
export function hasSameEventFor(...channels: BroadcastChannel[]): Rule {
  return eachInfo((info, path, alert) => {
    const codes = sameEventCodes(info);
    if (!isMeantFor(alert, info, ...channels) || (codes.length > 0 && codes.every(isEventCode))) return [];
    const found =
      codes.length === 0 ? 'there is no SAME eventCode' : `the SAME eventCode is ${quote(codes.join(', '))}`;
    return [error('ipaws.same-event', `${path}/eventCode`, `${found}; broadcast needs three letters, such as CEM`)];
  });
}

/** [8], [10] A start that is not after `sent` loses nothing by being ignored. */
const startsAtOnce = eachInfo((info, path, { sent }) =>
  (['effective', 'onset'] as const).flatMap((name) => {
    const start = info[name];
    if (start === undefined || !(instantOf(start) > instantOf(sent))) return [];
    const message = `${name} is ${start}, but IPAWS ignores it and alerts at once; say in the text when it starts`;
    return [warning(`ipaws.${name}`, `${path}/${name}`, message)];
  }),
);

/** [12] */
const hasExpiry = eachInfo(({ expires }, path) =>
  expires === undefined ? [error('ipaws.expires', `${path}/expires`, 'there is no expires; IPAWS needs one')] : [],
);

/** [13] */
const namesItsOriginator = eachInfo((info, path, alert): Remark[] => {
  if (!isMeantFor(alert, info, 'EAS', 'NWEM')) return [];
  const at = `${path}/parameter`;
  const given = firstParameter(info, 'EAS-ORG');
  if (given === undefined) {
    return [repairable('ipaws.originator-missing', at, 'there is no EAS-ORG, which EAS and NWEM need; CIV is assumed')];
  }
  const message = `EAS-ORG is ${quote(given)}; IPAWS allows ${ORIGINATORS.join(', ')}`;
  return originatorOf(info) ? [] : [error('ipaws.originator', at, message)];
});

/** [14] */
const mustCarryIsTrue = eachParameter('EAS-Must-Carry', (value, at) =>
  /^(true|false)$/i.test(value)
    ? []
    : [warning('ipaws.must-carry', at, `EAS-Must-Carry is ${quote(value)}; a governor's alert needs TRUE`)],
);

/** [16] */
const cellTextFits = eachParameter('CMAMtext', (text, at) => {
  const length = characterCount(text);
  const message = `CMAMtext has ${length} characters; IPAWS allows ${MAX_SHORT_TEXT}`;
  return length > MAX_SHORT_TEXT ? [error('ipaws.cmam-text', at, message)] : [];
});

/** [18] */
const broadcastContentIsNamed = eachResource(({ resourceDesc, mimeType = '' }, at, info, alert) => {
  if (resourceDesc === BROADCAST_CONTENT || !/^audio\//i.test(mimeType) || !isMeantFor(alert, info, 'EAS')) return [];
  const message = `the audio is named ${quote(resourceDesc)}; for EAS the profile names it "${BROADCAST_CONTENT}"`;
  return [warning('ipaws.resource-name', `${at}/resourceDesc`, message)];
});

/** [19], [20] Only advice, since a station that cannot play the audio speaks the text. */
const audioCanAir = eachResource((resource, at, info) =>
  isBroadcastAudio(resource)
    ? audioFaults(resource, sameEventCodes(info)[0]).map(({ code, message }) =>
        warning(code.replace('eas.', 'ipaws.'), at, message),
      )
    : [],
);

/** [21] */
const hasArea = eachInfo(({ area }, path) =>
  area.length === 0 ? [error('ipaws.area', `${path}/area`, 'there is no area; IPAWS needs at least one')] : [],
);

/** [23] */
const locationsHaveSixDigits = eachGeocode((geocode, at) =>
  isSameGeocode(geocode) && !isSameCode(geocode.value)
    ? [error('ipaws.geocode', at, `the SAME geocode ${quote(geocode.value)} is not six digits`)]
    : [],
);

export const COMMON_RULES: readonly Rule[] = [
  publicIsActual,
  namesTheProfile,
  hasInfo,
  ...oneIncident,
  startsAtOnce,
  hasExpiry,
  namesItsOriginator,
  mustCarryIsTrue,
  cellTextFits,
  broadcastContentIsNamed,
  audioCanAir,
  hasArea,
  locationsHaveSixDigits,
];
