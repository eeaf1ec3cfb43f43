// The Weather Service's event codes, parameters and geocodes, and whether they agree with each other.
import { error, nameSome, quote, warning, type Remark } from '../../cap/finding.ts';
import { isNamed, parameterValues, sameEventCodes, valuesNamed } from '../../cap/named-values.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { instantOf, isCapTime } from '../../cap/time.ts';
import { isSameCode } from '../../geo/same.ts';
import { sameEquivalent } from '../ipaws/areas.ts';
import { eachArea, eachGeocode, eachParameter } from '../rule-makers.ts';
import { SAME_EVENTS } from '../same/events.ts';
import { eventOf, FIRE_EVENTS, nwsEventCodes, nwsFactsOf, parseEitherVtec, parsePlace } from './facts.ts';
import { MOTION_PARAMETERS, parseStormMotion } from './motion.ts';
import { vtecStrings } from './vtec.ts';

/** Beside the EAS codes: a marine statement, and what marks a product that has no code, today and in 2013. */
const OTHER_SAME_CODES = ['MWS', 'NWS', 'OTH'];
const DRAWN_EVENTS = ['TOR', 'SVR', 'SVS', 'SMW', 'MWS', 'FFW', 'FLW', 'FFS', 'FLS', 'EWW'];

const hasSameEvent = eachInfo((info, path) => {
  const codes = sameEventCodes(info);
  const [code = ''] = codes;
  if (codes.length === 1 && (SAME_EVENTS.has(code) || OTHER_SAME_CODES.includes(code))) return [];
  const message = `the SAME event code is ${quote(codes.join(', '))}; the NWS gives one EAS event code, or NWS`;
  return [error('nws.same-event', `${path}/eventCode`, message)];
});

const hasOwnEvent = eachInfo((info, path) => {
  const at = `${path}/eventCode`;
  const codes = nwsEventCodes(info);
  const message = 'there is no eventCode named NationalWeatherService or NWSevent';
  if (codes.length === 0) return [warning('nws.event-code-missing', at, message)];
  return codes
    .filter((code) => !/^[A-Z\d]{3}$/.test(code))
    .map((code) =>
      error('nws.event-code', at, `the NWS event code is ${quote(code)}; it has three characters, as TOW`),
    );
});

const originatorIsWxr = eachInfo((info, path) => {
  const at = `${path}/parameter`;
  const [given] = parameterValues(info, 'EAS-ORG');
  if (given === undefined) return [warning('nws.originator-missing', at, 'there is no EAS-ORG; the NWS is WXR')];
  return given === 'WXR' ? [] : [error('nws.originator', at, `EAS-ORG is ${quote(given)}; the NWS is WXR`)];
});

const vtecHasItsForm = eachParameter('VTEC', (value, at) =>
  vtecStrings(value)
    .filter((text) => !parseEitherVtec(text))
    .map((text) => error('nws.vtec', at, `${quote(text)} is not /k.aaa.cccc.pp.s.####.yymmddThhnnZ-yymmddThhnnZ/`)),
);

const endingIsATime = eachParameter('eventEndingTime', (value, at) => {
  const message = `eventEndingTime is ${quote(value)}; it has the form 2026-04-12T15:05:00-05:00`;
  return isCapTime(value) ? [] : [error('nws.event-ending-time', at, message)];
});

const motionHasItsForm = (name: string): Rule =>
  eachParameter(name, (value, at) => {
    const message = `${name} is ${quote(value)}; it has the form time...storm...245DEG...30KT...latitude,longitude`;
    return parseStormMotion(value) ? [] : [error('nws.storm-motion', at, message)];
  });

const codesAgree = eachInfo((info, path, { status }) => {
  const { vtec = [], ugc = [], event, eventEndingTime } = nwsFactsOf(info) ?? {};
  const at = `${path}/parameter`;
  const remarks: Remark[] = [];
  const events = vtec.map(eventOf);
  if (event !== undefined && events.length > 0 && !events.includes(event)) {
    remarks.push(warning('nws.vtec-event', at, `the NWS event code is ${event}, but VTEC says ${nameSome(events, 5)}`));
  }
  if (status === 'Actual' && vtec.some(({ productClass }) => productClass === 'test')) {
    remarks.push(warning('nws.vtec-test', at, 'VTEC marks a test product, but status is Actual, so channels air it'));
  }
  const ends = vtec.flatMap((each) => each.ends ?? []);
  if (eventEndingTime && ends.length > 0 && !ends.map(instantOf).includes(instantOf(eventEndingTime))) {
    remarks.push(
      warning('nws.vtec-ending', at, `eventEndingTime is ${eventEndingTime}, but VTEC ends at ${ends[0] ?? ''}`),
    );
  }
  const zoneLists = new Set([...nwsEventCodes(info), ...events].map((code) => FIRE_EVENTS.includes(code)));
  if (zoneLists.size > 1 && ugc.some(({ type }) => type === 'zone')) {
    const message = 'fire weather is mixed with another event, so its zone numbers could be fire zones or public ones';
    remarks.push(error('nws.fire-zones', `${path}/area[1]`, message));
  }
  return remarks;
});

/** Only advice, since the geocodes still say where. */
const isDrawn = eachInfo((info, path) => {
  const code = sameEventCodes(info).find((each) => DRAWN_EVENTS.includes(each));
  return code === undefined || info.area.some(({ polygon }) => polygon.length > 0)
    ? []
    : [warning('nws.polygon', `${path}/area[1]/polygon`, `there is no polygon; the NWS draws one for ${code}`)];
});

const hasBothGeocodes = eachArea(({ geocode }, at) =>
  (['SAME', 'UGC'] as const)
    .filter((name) => valuesNamed(geocode, name).length === 0)
    .map((name) => error(`nws.${name.toLowerCase()}-missing`, `${at}/geocode`, `the area has no ${name} geocode`)),
);

const geocodesHaveTheirForm = eachGeocode((geocode, at) => {
  const { value } = geocode;
  if (isNamed(geocode, 'SAME') && !isSameCode(value)) {
    return [error('nws.same', at, `the SAME geocode ${quote(value)} is not of the form 021059`)];
  }
  const message = `the UGC is ${quote(value)}; it is a state or a marine area, C or Z, and three digits or ALL`;
  return isNamed(geocode, 'UGC') && !parsePlace(value) ? [error('nws.ugc', at, message)] : [];
});

const countiesAreInBoth = eachArea(({ geocode }, at) => {
  // Without its first digit, since a part of a county agrees with that county's UGC.
  const fips = new Set(valuesNamed(geocode, 'SAME').flatMap((code) => (isSameCode(code) ? [code.slice(1)] : [])));
  const lacking = [...new Set(valuesNamed(geocode, 'UGC'))].filter((value) => {
    const county = sameEquivalent({ valueName: 'UGC', value })?.slice(1);
    return county !== undefined && ![county, `${county.slice(0, 2)}000`, '00000'].some((code) => fips.has(code));
  });
  const message = `no SAME geocode covers ${nameSome(lacking, 10)}, and channels go by SAME`;
  return fips.size > 0 && lacking.length > 0 ? [warning('nws.geocodes-differ', `${at}/geocode`, message)] : [];
});

export const CODE_RULES: readonly Rule[] = [
  hasSameEvent,
  hasOwnEvent,
  originatorIsWxr,
  vtecHasItsForm,
  endingIsATime,
  ...MOTION_PARAMETERS.map(motionHasItsForm),
  codesAgree,
  isDrawn,
  hasBothGeocodes,
  geocodesHaveTheirForm,
  countiesAreInBoth,
];
