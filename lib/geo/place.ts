// One form for what an alert's area and a filter both say: some codes, and some shapes.
import { isSameCode, NATION } from './same.ts';
import type { Shape } from './shape.ts';
import { stateByFips } from './states.ts';
import { parseUgc, stateByPostal, successorsOf } from './ugc.ts';
import { watersByLetters, watersOf } from './waters.ts';

export interface Codes {
  /** Also every UGC code that has an exact SAME code: counties, states and marine zones. */
  same: string[];
  /** Land zones, such as KYZ018, which need not follow county lines. */
  zones: string[];
  /** Malformed, or of no state or waters. */
  unreadable: string[];
}

export interface Place extends Codes {
  shapes: readonly Shape[];
}

export function readCodes(sameCodes: readonly string[], ugcCodes: readonly string[]): Codes {
  const codes: Codes = { same: [], zones: [], unreadable: [] };
  for (const code of sameCodes) {
    const isKnown = code === NATION || (isSameCode(code) && (stateByFips(code.slice(1, 3)) ?? watersOf(code)));
    if (isKnown) codes.same.push(...successorsOf(code));
    else codes.unreadable.push(code);
  }
  for (const code of ugcCodes) {
    const ugc = parseUgc(code.toUpperCase());
    const state = ugc && stateByPostal(ugc.state);
    const digits = state?.fips ?? (ugc && watersByLetters(ugc.state)?.digits);
    if (!ugc || digits === undefined) codes.unreadable.push(code);
    else if (state && ugc.type === 'zone' && ugc.extent === 'one') codes.zones.push(ugc.code);
    else codes.same.push(...successorsOf(`0${digits}${ugc.number ?? '000'}`));
  }
  return codes;
}

/** The SAME code of the whole state that a land zone is in. */
export function stateOfZone(zone: string): string {
  return `0${stateByPostal(zone.slice(0, 2))?.fips ?? ''}000`;
}

export function hasCodes({ same, zones, unreadable }: Codes): boolean {
  return same.length + zones.length + unreadable.length > 0;
}
