// The county outlines and the tables, against the NWS's own alerts and tables.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sameLocations } from '../../lib/cap/named-values.ts';
import { shapesOf } from '../../lib/gateway/routing/area-place.ts';
import { matchAreas } from '../../lib/gateway/routing/match-areas.ts';
import { loadCounties } from '../../lib/geo/load-counties.ts';
import { WATERS } from '../../lib/geo/waters.ts';
import { readZoneCounties } from '../../lib/geo/zone-counties.ts';
import { readAlert } from '../../lib/index.ts';
import { corpus, dataPath, needData } from '../support/outside.ts';
import { alertIn, circled } from './parts.ts';

const reference = (name: string) => readFileSync(dataPath('reference', name), 'utf8');
const rowsOf = (name: string, separator: string) =>
  reference(name)
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(separator));

const realAreas = () =>
  corpus().flatMap(({ name, bytes }) => {
    const { alert } = readAlert(bytes);
    const areas = alert && /noaa\.gov/i.test(alert.sender) ? alert.info.flatMap(({ area }) => area) : [];
    return areas
      .map((area) => ({ name, shapes: shapesOf(area), listed: sameLocations(area.geocode) }))
      .filter(({ shapes, listed }) => shapes.length > 0 && listed.length > 0);
  });

test('the counties derived from a real NWS polygon include every one that it lists', async (context) => {
  needData(context);
  const counties = await loadCounties();
  const areas = realAreas();
  const missed = areas.flatMap(({ name, shapes, listed }) =>
    listed.filter((code) => !counties.toAlertFor(shapes).codes.includes(code)).map((code) => `${code} in ${name}`),
  );
  expect(missed).toEqual([]);
  expect(areas.length).toBeGreaterThan(10);
});

test('a point that the NWS gives for a county is never ruled out of it', async (context) => {
  needData(context);
  const rows = rowsOf('nws-counties.tsv', '\t').slice(1);
  const counties = { yes: [], no: [], unknown: [] };
  for (const [, , , fips, , , longitude, latitude] of rows) {
    const alert = alertIn(circled(`${parseFloat(latitude)},${parseFloat(longitude)} 0`));
    counties[(await matchAreas({ same: [`0${fips}`] }, alert)).is].push(fips);
  }
  // The NWS gives Santa Barbara four rocks off San Clemente Island, which the Census has in Los Angeles County.
  // Its point for Aleutians West is an average across the antimeridian, and falls in Canada.
  expect(counties.no).toEqual([...Array(4).fill('06083'), '02016']);
  expect(counties.yes.length / rows.length).toBeGreaterThan(0.97);
});

test("the NWS's zone-county file is read whole, and the marine areas are the NWS's", (context) => {
  needData(context);
  const zones = readZoneCounties(reference('nws-zone-county.dbx'));
  expect([...zones.values()].flat()).toHaveLength(rowsOf('nws-zone-county.dbx', '|').length - 1);
  expect(zones.get('NMZ201')).toEqual(['035031', '035045']);
  const theirs = rowsOf('nws-marine-areas.txt', '|').map(([letters, digits]) => [letters, digits]);
  expect(WATERS.map(({ letters, digits }) => [letters, digits])).toEqual(theirs);
});
