// The NWS's marine areas. Their zones have no outlines here, so each area has loose bounds, good only for ruling it out.
import type { Box } from './ring.ts';

export interface Waters {
  /** What its UGC codes start with. */
  letters: string;
  /** What its SAME codes have in the place of a state. */
  digits: string;
  bounds: readonly Box[];
}

const waters = (letters: string, digits: string, ...bounds: Box[]): Waters => ({ letters, digits, bounds });

export const WATERS: readonly Waters[] = [
  waters('PZ', '57', [-160, 25, -116, 51]),
  waters('PK', '58', [160, 45, 235, 82]),
  waters('PH', '59', [160, 0, 225, 40]),
  waters('PS', '61', [160, -30, 240, 0]),
  // The offshore zones of the eastern Pacific have these letters too.
  waters('PM', '65', [120, -5, 185, 30], [-140, -10, -105, 33], [-105, -10, -75, 21]),
  waters('AN', '73', [-79, 30, -35, 48], [-82, 30, -79, 34]),
  waters('AM', '75', [-83, 3, -35, 37], [-90, 7, -83, 23]),
  waters('GM', '77', [-99, 17, -79, 32]),
  waters('LS', '91', [-93, 45.5, -83.5, 49.5]),
  waters('LM', '92', [-88.7, 41, -84, 46.7]),
  waters('LH', '93', [-85.5, 42.5, -79, 47]),
  waters('LC', '94', [-83.7, 41.5, -82, 43.5]),
  waters('LE', '96', [-84, 41, -78.3, 43.6]),
  waters('LO', '97', [-80.5, 42.6, -75.3, 44.8]),
  waters('SL', '98', [-77, 43.6, -74, 45.6]),
];

export function watersByLetters(letters: string): Waters | undefined {
  return WATERS.find((each) => each.letters === letters);
}

/** For a SAME code. */
export function watersOf(code: string): Waters | undefined {
  return WATERS.find(({ digits }) => code.startsWith(digits, 1));
}
