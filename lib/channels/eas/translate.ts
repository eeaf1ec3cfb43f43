// CAP to EAS, as the EAS-CAP Industry Group's implementation guide (ECIG, version 1.0) describes it.
import { nameSome, quote, type Change } from '../../cap/finding.ts';
import type { Alert, Info } from '../../cap/model.ts';
import { languageOf, sameEventCodes } from '../../cap/named-values.ts';
import { HOUR, instantOf, MINUTE, offsetMinutesOf } from '../../cap/time.ts';
import { isSameCode } from '../../geo/same.ts';
import { isBlocked } from '../blocking.ts';
import { isEventCode } from '../same/events.ts';
import { playableResources } from './audio.ts';
import { MAX_LOCATIONS, purgeMinutesFor, sameHeader, UNKNOWN_STATION, type HeaderFields } from './header.ts';
import { infoFor, onePerLanguage } from './language.ts';
import { firstAreaLocations, lostAreas, lostInfos, lostLocations, repeatedLocations } from './losses.ts';
import { firstParameter, isMustCarry, ORIGINATORS, originatorOf, type Originator } from './parameters.ts';
import { alertText } from './text.ts';

export { infoFor };

export interface Station {
  /** Up to eight characters. `LLLLLLLL` by default. */
  stationId?: string | undefined;
  /** The info to read, where the alert has one in this language. `en-US` by default. */
  language?: string | undefined;
  /** The originators that the station airs. All by default. */
  originators?: readonly Originator[] | undefined;
}

export interface Activation {
  outcome: 'activate';
  header: string;
  text: string;
  mustCarry: boolean;
  /** With one info for each language, and one area in each. The very object passed in, if that is all that it had. */
  alert: Alert;
  /** When the message stops being fit to air. */
  expiresAt: number;
  changes: Change[];
}

/** `activate` and `cancel` are both the guide's Accepted. */
export type Translation = Activation | { outcome: 'cancel' } | { outcome: 'ignored' | 'rejected'; reason: string };

export function translate(alert: Alert, station: Station = {}): Translation {
  const notForAir = whyNotForAir(alert);
  // A Cancel needs no info, and is never aired, so BLOCKCHANNEL has nothing to keep from the public.
  if (alert.msgType === 'Cancel') return notForAir ? ignored(notForAir) : { outcome: 'cancel' };
  if (isBlocked(alert.info, 'EAS')) return ignored('the sender blocked this channel, with BLOCKCHANNEL EAS');

  const info = infoFor(alert, station.language);
  const fault = info && whyInvalid(info);
  if (fault) return { outcome: 'rejected', reason: fault };
  if (notForAir) return ignored(notForAir);
  if (!info) {
    return ignored(alert.info.length === 0 ? 'there is no info' : "no info is in the station's language, or English");
  }

  const [event] = sameEventCodes(info);
  const originator = originatorOf(info) ?? 'CIV';
  const locations = firstAreaLocations(info).slice(0, MAX_LOCATIONS);
  const sentAt = instantOf(alert.sent);
  const expiresAt = info.expires === undefined ? sentAt + HOUR : instantOf(info.expires);
  if (event === undefined) return ignored('there is no SAME eventCode');
  if (event === 'NWS') return ignored('the SAME code NWS marks a weather product that is not for EAS');
  if (info.area.length === 0) return ignored('there is no area');
  if (locations.length === 0) return ignored('the first area, the only one that EAS reads, has no SAME geocode');
  if (expiresAt <= sentAt) return ignored('expires is not after sent');
  if (station.originators && !station.originators.includes(originator) && !isMustCarry(info)) {
    return ignored(`the station does not air messages of the originator ${originator}`);
  }
  const fields = { originator, event, locations, sentAt, purgeMinutes: purgeMinutesFor(expiresAt - sentAt) };
  return activation(alert, info, fields, expiresAt, station.stationId ?? UNKNOWN_STATION);
}

const ignored = (reason: string): Translation => ({ outcome: 'ignored', reason });

function whyNotForAir({ status, scope, msgType }: Alert): string | undefined {
  if (msgType === 'Ack' || msgType === 'Error') return `msgType is ${msgType}; EAS takes Alert, Update and Cancel`;
  if (scope !== 'Public') return `scope is ${scope}; EAS takes only Public`;
  if (status !== 'Actual') return `status is ${status}; EAS airs only Actual, even for its tests`;
  return undefined;
}

function whyInvalid(info: Info): string | undefined {
  const events = sameEventCodes(info);
  if (events.length > 1)
    return `there are ${events.length} SAME event codes, ${nameSome(events.map(quote), 5)}; a header holds one`;
  if (events[0] !== undefined && !isEventCode(events[0]))
    return `the SAME event code ${quote(events[0])} is not three letters`;
  if (originatorOf(info) === undefined) {
    return `EAS-ORG is ${quote(firstParameter(info, 'EAS-ORG') ?? '')}; EAS allows ${ORIGINATORS.join(', ')}`;
  }
  const location = firstAreaLocations(info).find((code) => !isSameCode(code));
  return location === undefined ? undefined : `the SAME geocode ${quote(location)} is not six digits, PSSCCC`;
}

function activation(alert: Alert, info: Info, fields: HeaderFields, expiresAt: number, stationId: string): Activation {
  const { text, changes } = alertText(info, fields, offsetMinutesOf(alert.sent));
  const record = (code: string, message: string | undefined): void => {
    if (message !== undefined) changes.push({ code, message });
  };

  const infos = onePerLanguage(alert.info, info);
  record('eas.infos-dropped', lostInfos(alert.info, infos, info));
  record('eas.areas-dropped', lostAreas(info));
  for (const other of infos.filter(({ area }) => area.length > Math.max(info.area.length, 1))) {
    record('eas.areas-dropped', `in the ${languageOf(other)} info, ${lostAreas(other) ?? ''}`);
  }
  record('eas.locations-repeated', repeatedLocations(info));
  record('eas.locations-dropped', lostLocations(info));
  if (firstParameter(info, 'EAS-ORG') === undefined)
    record('eas.originator-assumed', 'there is no EAS-ORG; CIV is assumed');
  if (info.expires === undefined) record('eas.duration-assumed', 'there is no expires; one hour is assumed');
  const minutes = (expiresAt - fields.sentAt) / MINUTE;
  if (minutes !== fields.purgeMinutes) {
    record(
      'eas.duration-rounded',
      `the duration of ${Number(minutes.toFixed(2))} minutes airs as ${fields.purgeMinutes}`,
    );
  }

  const kept = infos.map((each) => {
    const audio = playableResources(each, fields.event);
    const where = each === info ? '' : `in the ${languageOf(each)} info, `;
    for (const { code, message } of audio.faults) record(code, where + message);
    const losesNothing = each.area.length <= 1 && audio.resources.length === each.resource.length;
    return losesNothing ? each : { ...each, area: each.area.slice(0, 1), resource: audio.resources };
  });
  const isWhole = alert.info.every((each, index) => each === kept[index]);
  return {
    outcome: 'activate',
    header: sameHeader(fields, stationId),
    text,
    mustCarry: isMustCarry(info),
    alert: isWhole ? alert : { ...alert, info: kept },
    expiresAt,
    changes,
  };
}
