// The EAS column of the draft CAP 1.1 IPAWS profile. Numbers in brackets are its rules.
// Rule 26, a zone in sent, is CAP's own. Rule 64, EAS-STN-ID, is not applied: the station puts in its own id.
import { error, quote, repairable, warning, type Remark } from '../../cap/finding.ts';
import type { Info } from '../../cap/model.ts';
import { isNamed, isSameGeocode, sameEventCodes } from '../../cap/named-values.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { instantOf } from '../../cap/time.ts';
import { isSameCode } from '../../geo/same.ts';
import { isBlocked } from '../blocking.ts';
import { isWarning } from '../ipaws/audience.ts';
import { isEventCode, SAME_EVENTS, TEST_EVENTS } from '../same/events.ts';
import { stationReport } from './acknowledgement.ts';
import { audioFaults, isBroadcastAudio } from './audio.ts';
import { infoFor, onePerLanguage } from './language.ts';
import { firstAreaLocations, lostAreas, lostInfos, lostLocations } from './losses.ts';
import { firstParameter, ORIGINATORS, originatorOf } from './parameters.ts';

/** A rule about what goes on the air, which a Cancel, an Ack or an Error never does. */
const eachAiredInfo = (check: Parameters<typeof eachInfo>[0]): Rule =>
  eachInfo((info, path, alert) => (isWarning(alert) ? check(info, path, alert) : []));

/** [28] */
const actualAndPublic: Rule = ({ status, scope, msgType }) => {
  if (msgType === 'Ack' || msgType === 'Error') return [];
  return [
    ...(status === 'Actual'
      ? []
      : [error('eas.status', '/alert/status', `status is ${status}; EAS airs only Actual, even for its tests`)]),
    ...(scope === 'Public' ? [] : [error('eas.scope', '/alert/scope', `scope is ${scope}; EAS takes only Public`)]),
  ];
};

/** [36] */
const ackSaysWhatHappened: Rule = ({ msgType, note }) =>
  msgType !== 'Ack' || stationReport(msgType, note)
    ? []
    : [
        warning(
          'eas.ack-note',
          '/alert/note',
          'an Ack\'s note should be "Ignored:", "Accepted:" or "Aired on:", and a call sign',
        ),
      ];

const hasInfo: Rule = (alert) =>
  isWarning(alert) && alert.info.length === 0
    ? [error('eas.info', '/alert/info', 'there is no info, so nothing to air')]
    : [];

/** As an English station reads it. */
const oneInfoAirs: Rule = (alert) => {
  if (!isWarning(alert) || alert.info.length === 0) return [];
  const info = infoFor(alert);
  if (!info) {
    const message = 'no info is in English, so only a station set to its language airs the alert';
    return [warning('eas.language', '/alert/info[1]/language', message)];
  }
  const lost = lostInfos(alert.info, onePerLanguage(alert.info, info), info);
  return lost ? [warning('eas.infos-dropped', '/alert/info[2]', lost)] : [];
};

/** [43], [45], [47] */
const testsLookHarmless = eachAiredInfo((info, path) => {
  const event = sameEventCodes(info).find((code) => TEST_EVENTS.includes(code));
  if (event === undefined) return [];
  const expected = [
    ['urgency', 'Unknown'],
    ['severity', 'Minor'],
    ['certainty', 'Unknown'],
  ] as const;
  return expected
    .filter(([name, value]) => info[name] !== value)
    .map(([name, value]) =>
      warning(`eas.test-${name}`, `${path}/${name}`, `${name} is ${info[name]}; for ${event} it should be ${value}`),
    );
});

/** [49] */
const oneEventCode = eachAiredInfo((info, path) => {
  const at = `${path}/eventCode`;
  const [code, ...more] = sameEventCodes(info);
  if (code === undefined || more.length > 0) {
    return [
      error(
        'eas.event-code',
        at,
        `there are ${code === undefined ? 'no' : more.length + 1} SAME event codes; EAS needs exactly one`,
      ),
    ];
  }
  if (!isEventCode(code))
    return [error('eas.event-code', at, `the SAME event code ${quote(code)} is not three letters`)];
  if (code === 'NWS')
    return [error('eas.event-code', at, 'the SAME code NWS marks a weather product that is not for EAS')];
  if (code === 'NIC' || code === 'EAT')
    return [warning('eas.event-retired', at, `${code} is no longer an EAS event code`)];
  return SAME_EVENTS.has(code)
    ? []
    : [warning('eas.event-unknown', at, `${code} is not an EAS event code; stations may ignore it`)];
});

/** [55] */
const expiresLater = eachAiredInfo(({ expires }, path, { sent }) => {
  if (expires === undefined)
    return [repairable('eas.expires', `${path}/expires`, 'there is no expires; one hour is assumed')];
  return instantOf(expires) <= instantOf(sent)
    ? [error('eas.expired', `${path}/expires`, 'expires is not after sent')]
    : [];
});

/** [62], [63] */
const originatorIsNamed = eachAiredInfo((info, path) => {
  const given = firstParameter(info, 'EAS-ORG');
  if (given === undefined)
    return [repairable('eas.originator-missing', `${path}/parameter`, 'there is no EAS-ORG; CIV is assumed')];
  return originatorOf(info)
    ? []
    : [
        error(
          'eas.originator',
          parameterPath(info, path, 'EAS-ORG'),
          `EAS-ORG is ${quote(given)}; EAS allows ${ORIGINATORS.join(', ')}`,
        ),
      ];
});

/** [65], [66] */
const mustCarryIsTrueOrFalse = eachAiredInfo((info, path) => {
  const given = firstParameter(info, 'EAS-Must-Carry');
  return given === undefined || /^(true|false)$/i.test(given)
    ? []
    : [
        warning(
          'eas.must-carry',
          parameterPath(info, path, 'EAS-Must-Carry'),
          `EAS-Must-Carry is ${quote(given)}; only TRUE has an effect`,
        ),
      ];
});

function parameterPath(info: Info, path: string, name: string): string {
  return `${path}/parameter[${info.parameter.findIndex((each) => isNamed(each, name) && each.value !== '') + 1}]`;
}

const notBlocked = eachAiredInfo((info, path) =>
  isBlocked([info], 'EAS')
    ? [warning('eas.blocked', `${path}/parameter`, 'BLOCKCHANNEL keeps this alert off EAS')]
    : [],
);

/** [70], [73], [74] */
const audioCanAir = eachAiredInfo((info, path) =>
  info.resource.flatMap((resource, index): Remark[] => {
    const at = `${path}/resource[${index + 1}]`;
    if (isBroadcastAudio(resource)) {
      return audioFaults(resource, sameEventCodes(info)[0]).map(({ code, message }) => warning(code, at, message));
    }
    const message = `the audio ${quote(resource.resourceDesc)} will not air; EAS plays "EAS Broadcast Content"`;
    return /^audio\//i.test(resource.mimeType ?? '') ? [warning('eas.audio-name', `${at}/resourceDesc`, message)] : [];
  }),
);

/** [75], [76] */
const firstAreaHasLocations = eachAiredInfo((info, path) => {
  const at = `${path}/area[1]`;
  const remarks = (info.area[0]?.geocode ?? []).flatMap((geocode, index) =>
    isSameGeocode(geocode) && !isSameCode(geocode.value)
      ? [
          error(
            'eas.geocode',
            `${at}/geocode[${index + 1}]`,
            `the SAME geocode ${quote(geocode.value)} is not six digits`,
          ),
        ]
      : [],
  );
  if (firstAreaLocations(info).length === 0) {
    remarks.push(
      error('eas.geocode-missing', at, 'EAS needs a SAME geocode in the first area, the only one that it reads'),
    );
  }
  const [areas, locations] = [lostAreas(info), lostLocations(info)];
  if (areas) remarks.push(warning('eas.areas-dropped', `${path}/area[2]`, areas));
  if (locations) remarks.push(warning('eas.locations-dropped', at, locations));
  return remarks;
});

export const EAS_RULES: readonly Rule[] = [
  actualAndPublic,
  ackSaysWhatHappened,
  hasInfo,
  oneInfoAirs,
  testsLookHarmless,
  oneEventCode,
  expiresLater,
  originatorIsNamed,
  mustCarryIsTrueOrFalse,
  notBlocked,
  audioCanAir,
  firstAreaHasLocations,
];
