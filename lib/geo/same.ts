// SAME location codes, PSSCCC: the part of the county, the state, and the county (47 CFR 11.31).
import COUNTY_NAMES from './county-names.json' with { type: 'json' };
import { MARINE_AREAS, stateByFips } from './states.ts';

export const NATION = '000000';
const PARTS = ['', 'Northwest', 'North', 'Northeast', 'West', 'Central', 'East', 'Southwest', 'South', 'Southeast'];

export function isSameCode(code: string): boolean {
  return /^\d{6}$/.test(code);
}

/** Whether two locations share any ground: either may be the nation, a state, a county or a part of one. */
export function sameCodesOverlap(a: string, b: string): boolean {
  if (a === NATION || b === NATION) return true;
  if (a.slice(1, 3) !== b.slice(1, 3)) return false;
  if (a.endsWith('000') || b.endsWith('000')) return true;
  return a.slice(3) === b.slice(3) && (a[0] === b[0] || a.startsWith('0') || b.startsWith('0'));
}

/** The Census name of the county with a five-digit FIPS code, without the word "County". */
export function countyName(fips: string): string | undefined {
  return /^\d{5}$/.test(fips) ? (COUNTY_NAMES as Record<string, string | undefined>)[fips] : undefined;
}

/** Such as `Northwest Daviess, KY`. Nothing for a code that names no place we know. */
export function placeName(code: string): string | undefined {
  if (code === NATION) return 'All of the United States';
  if (!isSameCode(code)) return undefined;
  const isWhole = code.endsWith('000');
  const waters = MARINE_AREAS.get(code.slice(1, 3));
  if (waters !== undefined) return isWhole ? `All of ${waters}` : `${waters}, zone ${code.slice(3)}`;

  const state = stateByFips(code.slice(1, 3));
  if (!state) return undefined;
  if (isWhole) return `All of ${state.name}`;
  const county = countyName(code.slice(1));
  return county && `${PARTS[Number(code[0])] ?? ''} ${county}, ${state.postal}`.trim();
}
