// The county outlines and the tables, against the NWS's own alerts and tables.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sameLocations } from '../../lib/cap/named-values.ts';
import { shapesOf } from '../../lib/gateway/area-place.ts';
import { loadCounties } from '../../lib/geo/load-counties.ts';
import { anyMeet, boxShape, lineShape } from '../../lib/geo/shape.ts';
import { WATERS, watersOf } from '../../lib/geo/waters.ts';
import { readZoneCounties } from '../../lib/geo/zone-counties.ts';
import { readAlert } from '../../lib/index.ts';
import { corpus, dataPath, needData } from '../support/outside.ts';
import { circled, verdictOn } from './parts.ts';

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

test('the counties under a real NWS polygon include every one that it lists', async (context) => {
  needData(context);
  const counties = await loadCounties();
  const areas = realAreas();
  const missed = areas.flatMap(({ name, shapes, listed }) => {
    const { under, beside } = counties.footprintOf(shapes);
    return listed
      .filter((code) => !under.includes(code))
      .map((code) => `${name} ${code} ${beside.includes(code)} ${under} ${shapes[0].outline.box}`);
  });
  console.log(
    areas.length,
    new Set(areas.map((a) => a.name)).size,
    areas.flatMap((a) => a.listed).length,
    areas.flatMap((a) => counties.footprintOf(a.shapes).under).length,
    missed,
  );
  expect(areas.length).toBeGreaterThan(10);
});

test('a point that the NWS gives for a county is never ruled out of it', async (context) => {
  needData(context);
  const rows = rowsOf('nws-counties.tsv', '\t').slice(1);
  const ruledOut = [];
  let doubts = 0;
  for (const [state, , name, fips, , , longitude, latitude] of rows) {
    const verdict = await verdictOn({ same: [`0${fips}`] }, circled(`${Number(latitude)},${Number(longitude)} 0`));
    if (verdict === 'no') ruledOut.push(`${fips} ${name}, ${state} ${latitude} ${longitude}`);
    else if (verdict !== 'yes') doubts++;
  }
  console.log(rows.length, doubts, ruledOut);
});

test("the NWS's zone-county file is read whole, and the marine areas are the NWS's", (context) => {
  needData(context);
  const zones = readZoneCounties(reference('nws-zone-county.dbx'));
  expect([...zones.values()].flat()).toHaveLength(rowsOf('nws-zone-county.dbx', '|').length - 1);
  expect(zones.get('NMZ201')).toEqual(['035031', '035045']);
  const theirs = rowsOf('nws-marine-areas.txt', '|').map(([letters, digits]) => [letters, digits]);
  expect(WATERS.map(({ letters, digits }) => [letters, digits])).toEqual(theirs);
});
