// The National Weather Service's Universal Geographic Codes: a state, C for county or Z for zone, and three digits.
import { countyName } from './same.ts';
import { stateByFips, STATES, type State } from './states.ts';
import { watersByLetters } from './waters.ts';

const BY_POSTAL = new Map(STATES.map((state) => [state.postal, state]));

/** Split in 2019 into two areas that have codes of their own. Old alerts still name it. */
const VALDEZ_CORDOVA = '02261';

/** The SAME codes that the ground of a SAME code has today. */
export function successorsOf(code: string): string[] {
  return code.slice(1) === VALDEZ_CORDOVA ? ['002063', '002066'] : [code];
}

export function stateByPostal(postal: string): State | undefined {
  return BY_POSTAL.get(postal);
}

/** The five-digit FIPS codes of a state's counties, in order. */
export function countiesOf(state: State): string[] {
  const codes = Array.from({ length: 1000 }, (_, county) => state.fips + String(county).padStart(3, '0'));
  return codes.filter((fips) => fips !== VALDEZ_CORDOVA && countyName(fips) !== undefined);
}

/** Such as `KYZ018`. A marine zone starts with the letters of its waters, which are no state's. */
export function isZoneCode(code: string): boolean {
  return /^[A-Z]{2}Z(?!000)\d{3}$/.test(code);
}

/** Whether the first two letters of a code name waters. */
export function isMarineArea(letters: string): boolean {
  return watersByLetters(letters) !== undefined;
}

export interface Ugc {
  code: string;
  /** A state's postal code, or the two letters of a marine area. */
  state: string;
  type: 'county' | 'zone';
  /** `ALL` is every county or zone of the state. `000` is all of the state, or a part that is not named. */
  extent: 'one' | 'all' | 'all-or-part';
  /** Three digits. There only where `extent` is `one`. */
  number?: string;
}

export function parseUgc(code: string): Ugc | undefined {
  if (!/^[A-Z]{2}[CZ](\d{3}|ALL)$/.test(code)) return undefined;
  const place = { code, state: code.slice(0, 2), type: code[2] === 'C' ? 'county' : 'zone' } as const;
  const number = code.slice(3);
  if (number === 'ALL') return { ...place, extent: 'all' };
  return number === '000' ? { ...place, extent: 'all-or-part' } : { ...place, extent: 'one', number };
}

/** `KYC059` for `21059`. */
export function countyUgc(fips: string): string | undefined {
  const state = /^\d{5}$/.test(fips) ? stateByFips(fips.slice(0, 2)) : undefined;
  return state && `${state.postal}C${fips.slice(2)}`;
}

const SHORTEST_RANGE = 3;

/** The entries of a UGC line, such as `KYZ001>003`, `018` and `TNZ005`: sorted, with each prefix written once. */
export function ugcEntries(codes: readonly string[]): string[] {
  const runs: string[][] = [];
  let previous = '';
  for (const code of [...new Set(codes)].sort()) {
    const isNext = code.slice(0, 3) === previous.slice(0, 3) && Number(code.slice(3)) === Number(previous.slice(3)) + 1;
    if (isNext) runs.at(-1)?.push(code);
    else runs.push([code]);
    previous = code;
  }
  return runs
    .flatMap((run) => (run.length < SHORTEST_RANGE ? run : `${run[0] ?? ''}>${run.at(-1)?.slice(3) ?? ''}`))
    .map((entry, index, all) => (all[index - 1]?.startsWith(entry.slice(0, 3)) ? entry.slice(3) : entry));
}
