// What the HazCollect server, behind DM-OPEN, asks of an NWEM. Each check throws a Fault.
import type { AuxDataRow } from '../../../lib/adapters/dm-open/service.ts';
import { nameSome, quote } from '../../../lib/cap/finding.ts';
import { expiryOf } from '../../../lib/cap/lifetime.ts';
import type { Alert } from '../../../lib/cap/model.ts';
import { valuesNamed } from '../../../lib/cap/named-values.ts';
import { followsOthers, identityOf, parseReferences } from '../../../lib/cap/references.ts';
import { offsetOfAbbreviation } from '../../../lib/channels/nwem/zone.ts';
import { readAlert } from '../../../lib/channels/profiles.ts';
import { Fault } from './fault.ts';

/** Appendix A's own example strays from the narrative alphabet, and an Axis client's times have milliseconds. */
const TOLERATED = ['nwem.alphabet', 'cap.time-format'];

export function readNwem(cap: string): Alert {
  const { alert, findings } = readAlert(cap, { profile: 'nwem' });
  const breaches = findings.filter(
    ({ level, code }) => level === 'error' || (level === 'repairable' && !TOLERATED.includes(code)),
  );
  if (alert && breaches.length === 0) return alert;
  const reasons = breaches.map(({ code, message }) => `${message} [${code}]`);
  throw new Fault(`Not a valid NWEM: ${nameSome(reasons, 10)}`);
}

export function checkTimeZone(timeZone: string): void {
  if (offsetOfAbbreviation(timeZone) !== undefined) return;
  throw new Fault(`Invalid time zone ${quote(timeZone)}: it must be a US zone in three capitals, such as CDT, or UTC`);
}

/** A `state` geocode is ignored, which is a documented bug. */
export function checkAreas(alert: Alert, allowed: readonly AuxDataRow[]): void {
  const geocodes = alert.info.flatMap(({ area }) => area.flatMap(({ geocode }) => geocode));
  const codes = [...valuesNamed(geocodes, 'fips'), ...valuesNamed(geocodes, 'zone')];
  if (codes.length === 0) throw new Fault('No area to warn: state geocodes are ignored, so give fips or zone codes');
  const authority = new Set(allowed.map((row) => row.countyFipsCd ?? row.zoneCd));
  const outside = codes.filter((code) => !authority.has(code));
  if (outside.length > 0) throw new Fault(`Outside the COG's authority: ${nameSome(outside)}`);
}

export function checkReferences(alert: Alert, earlierNwems: readonly Alert[], now: number): void {
  if (!followsOthers(alert)) return;
  const named = new Set(parseReferences(alert.references).map(identityOf));
  if (earlierNwems.some((earlier) => named.has(identityOf(earlier)) && expiryOf(earlier) > now)) return;
  throw new Fault(`This ${alert.msgType} references no earlier NWEM that is unexpired`);
}
