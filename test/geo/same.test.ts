import { readFileSync } from 'node:fs';
import { describe, expect, test, type TestContext } from 'vitest';
import { countyName, isSameCode, placeName, sameCodesOverlap } from '../../lib/geo/same.ts';
import { MARINE_AREAS, stateByFips } from '../../lib/geo/states.ts';
import { dataPath, needData } from '../support/outside.ts';

test.each([
  ['042003', '042003', true],
  ['042000', '042003', true],
  ['000000', '042003', true],
  ['142003', '042003', true],
  ['142003', '042000', true],
  ['142003', '142003', true],
  ['142003', '942003', false],
  ['042003', '042005', false],
  ['042003', '021003', false],
  ['042000', '021003', false],
  ['042100', '042200', false],
])('%s and %s overlap, either way round: %s', (a, b, overlap) => {
  expect([sameCodesOverlap(a, b), sameCodesOverlap(b, a)]).toEqual([overlap, overlap]);
});

test.each(['21059', '0210590', '02105x', '021059\n', ''])('%j is no SAME code', (code) => {
  expect(isSameCode(code)).toBe(false);
});

test.each([
  ['021059', 'Daviess, KY'],
  ['121059', 'Northwest Daviess, KY'],
  ['921059', 'Southeast Daviess, KY'],
  ['021000', 'All of Kentucky'],
  ['000000', 'All of the United States'],
  ['024510', 'Baltimore City, MD'],
  ['002063', 'Chugach, AK'],
  ['091000', 'All of Lake Superior'],
  ['092745', 'Lake Michigan, zone 745'],
  ['021998', undefined],
  ['003000', undefined],
  ['21059', undefined],
])('%s is %s', (code, name) => {
  expect(placeName(code)).toBe(name);
});

describe("against the National Weather Service's tables", () => {
  function rowsOf(context: TestContext, file: string, separator: string) {
    needData(context);
    const lines = readFileSync(dataPath('reference', file), 'utf8').trim().split(/\r?\n/);
    expect(lines.length).toBeGreaterThan(1);
    return lines.map((line) => line.split(separator));
  }
  const letters = (name: string) =>
    name
      .replace(/^Saint /, 'St')
      .normalize('NFD')
      .toLowerCase()
      .replace(/[^a-z]/g, '');

  test('every county has its name', (context) => {
    // The NWS adds to some Census names, as in "City of Norfolk" and "Oahu in Honolulu".
    const differing = rowsOf(context, 'nws-counties.tsv', '\t')
      .slice(1)
      .filter(
        ([, , name, fips]) => !letters(name).includes(letters(countyName(fips)?.replace(/ City$/, '') ?? 'none')),
      );
    expect(differing).toEqual([]);
  });

  test('every county is in its state, and its SAME codes are known', (context) => {
    // The NWS files the Northern Mariana Islands under Guam.
    const postalOf = (fips: string) => stateByFips(fips.slice(0, 2))?.postal.replace('MP', 'GU');
    const differing = rowsOf(context, 'nws-counties.tsv', '\t')
      .slice(1)
      .filter(
        ([postal, , , fips, , , , , whole, part]) => postalOf(fips) !== postal || !placeName(whole) || !placeName(part),
      );
    expect(differing).toEqual([]);
  });

  test('the marine areas have the same numbers', (context) => {
    const numbers = rowsOf(context, 'nws-marine-areas.txt', '|').map(([, number]) => number);
    expect([...MARINE_AREAS.keys()]).toEqual(numbers);
  });
});
