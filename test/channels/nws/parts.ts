// A made-up tornado warning from a made-up forecast office, in the Weather Service's form.
import type { Info } from '../../../lib/index.ts';
import { anAlert, pair, type AlertOptions } from '../../support/alerts.ts';
import { areaWith, ringOf, SENT } from '../ipaws/parts.ts';

export const VTEC = '/O.NEW.KXYZ.TO.W.0012.260412T1905Z-260412T2005Z/';
export const MOTION = '2026-04-12T19:02:00-00:00...storm...245DEG...30KT...37.7,-87.3 37.5,-87.4';

export const coded = (same: string, own: string) => ({
  eventCode: [pair('SAME', same), pair('NationalWeatherService', own)],
});
export const placed = (...geocode: Info['parameter']) => ({
  area: [{ ...areaWith(...geocode), polygon: [ringOf(5)] }],
});
export const inUgc = (code: string) => placed(pair('SAME', '021059'), pair('UGC', code));

/** The warning's parameters, with any of them changed. An empty value counts as absent. */
export function parameters(changes: Record<string, string> = {}) {
  const usual = {
    'EAS-ORG': 'WXR',
    VTEC,
    eventEndingTime: '2026-04-12T15:05:00-05:00',
    eventMotionDescription: MOTION,
  };
  return { parameter: Object.entries({ ...usual, ...changes }).map(([name, value]) => pair(name, value)) };
}

export const aWarning = (info: Partial<Info> = {}, options: AlertOptions = {}) =>
  anAlert({
    identifier: 'urn:oid:2.49.0.1.840.0.0123abcd.001.1',
    sender: 'w-nws.webmaster@noaa.gov',
    sent: SENT,
    info: {
      event: 'Tornado Warning',
      effective: SENT,
      onset: SENT,
      senderName: 'NWS Exampleville',
      headline: 'Tornado Warning issued April 12 at 2:05PM CDT until April 12 at 3:05PM CDT by NWS Exampleville',
      ...coded('TOR', 'TOW'),
      ...parameters(),
      ...inUgc('KYC059'),
      ...info,
    },
    ...options,
  });
