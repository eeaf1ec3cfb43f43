import { expect, test } from 'vitest';
import type { Area } from '../../lib/cap/model.ts';
import { parseConfig } from '../../lib/config/schema.ts';
import { readZoneCounties } from '../../lib/geo/zone-counties.ts';
import { anArea, pair } from '../support/alerts.ts';
import {
  ALLEGHENY,
  box,
  circled,
  coded,
  DAVIESS,
  destinationFor,
  drawn,
  polygon,
  settingsWith,
  verdictOn,
} from './parts.ts';

const same = (...codes: string[]) => ({ same: codes });
const ugc = (...codes: string[]) => ({ ugc: codes });
const shape = (...rings: number[][][]) => ({ geometry: polygon(...rings) });
const DOUGHNUT = shape(box(0, 0, 10, 10), box(3, 3, 7, 7));
const PACIFIC = box(170, 50, -170, 55);
const LAKE_MICHIGAN = box(-87.2, 43, -86.9, 43.2);
const ROUND_THE_POLE = [0, 90, 179, -90, 0].map((x) => [x, 80]);
// prettier-ignore
const STAR = [[0, 10], [6, -8], [-10, 3], [10, 3], [-6, -8], [0, 10]];

type Case = [name: string, areas: object, area: Area | Area[], verdict: string];
const check =
  (zoneFile?: string) =>
  async ([, areas, area, verdict]: Case) => {
    const expected = ['yes', 'no'].includes(verdict) ? verdict : expect.stringContaining(verdict);
    expect(await verdictOn(areas, area, zoneFile)).toEqual(expected);
  };

test.for<Case>([
  ['a UGC county is its SAME code', ugc('kyc059'), coded('021059'), 'yes'],
  ['and the reverse', same('021059'), coded('KYC059'), 'yes'],
  ['another county', ugc('KYC059'), coded('KYC101'), 'no'],
  ['other parts of a county', same('121059'), coded('921059'), 'no'],
  ['ALL takes a county', ugc('KYZALL'), coded('021059'), 'yes'],
  ['000 takes a zone', ugc('KYC000'), coded('KYZ018'), 'yes'],
  ['an alert for ALL reaches a zone', ugc('KYZ018'), coded('KYZALL'), 'yes'],
  ['the same zone', ugc('KYZ018'), coded('KYZ018'), 'yes'],
  ['another zone, whatever its counties', ugc('KYZ018'), coded('KYZ019', '021059'), 'no'],
  ['a zone against a county of its state', ugc('KYZ018'), coded('021059'), 'zone KYZ018'],
  ['a county against a zone of its state', same('021059'), coded('KYZ018'), 'zone KYZ018'],
  ['a zone whose counties are listed', same('021059'), coded('KYZ014', '021101'), 'no'],
  ['a zone of another state', same('042003'), coded('KYZ018'), 'no'],
  ['a marine zone is its SAME code', same('092740'), coded('LMZ740'), 'yes'],
  ['all of a lake', ugc('LMZALL'), coded('092740'), 'yes'],
  ['another marine zone', ugc('LMZ741'), coded('092740'), 'no'],
  ["HazCollect's fips", same('021059'), { ...anArea(), geocode: [pair('fips', '21059')] }, 'yes'],
  ["HazCollect's state", same('021059'), { ...anArea(), geocode: [pair('state', 'PA')] }, 'no'],
  ['a county that was split', same('002063'), coded('002261'), 'yes'],
  ['an unknown county of the state', same('009003'), coded('009110'), 'no known county'],
  ['a filter of an unknown county', same('009110'), coded('009003'), '009110 is no known county'],
  ['which rules out other states all the same', same('009110'), coded('021059'), 'no'],
  ['a malformed code beside a good one', same('021059'), coded('042003', '21059'), '"21059"'],
  ['an area in words alone beside a coded one', same('021059'), [coded('042003'), anArea()], 'has no polygon'],
  ['no area', same('021059'), [], 'has no area'],
])('codes: %s', check());

test.for<Case>([
  ['apart', shape(DAVIESS), drawn(ALLEGHENY), 'no'],
  ['the second polygon', shape(DAVIESS), drawn(ALLEGHENY, DAVIESS), 'yes'],
  ['a cross, with no corner in the other', shape(box(0, 4, 10, 6)), drawn(box(4, 0, 6, 10)), 'yes'],
  ['a shared corner', shape(box(0, 0, 1, 1)), drawn(box(1, 1, 2, 2)), 'yes'],
  [
    'the polygon decides, not the code',
    shape(DAVIESS),
    { ...coded('021059'), polygon: drawn(ALLEGHENY).polygon },
    'no',
  ],
  ['the code decides for a code', same('021059'), { ...coded('042003'), polygon: drawn(DAVIESS).polygon }, 'no'],
  ['codes and shapes add up', { ...same('042003'), ...shape(DAVIESS) }, drawn(ALLEGHENY), 'yes'],
  ['in a hole', DOUGHNUT, drawn(box(4, 4, 6, 6)), 'no'],
  ["over a hole's edge", DOUGHNUT, drawn(box(4, 4, 8, 6)), 'yes'],
  ['round a hole', DOUGHNUT, drawn(box(2, 2, 8, 8)), 'yes'],
  ['a circle in a hole', DOUGHNUT, circled('5,5 200'), 'no'],
  ['a circle out of a hole', DOUGHNUT, circled('5,5 230'), 'yes'],
  ['a circle of no radius', DOUGHNUT, circled('1,1 0'), 'yes'],
  ['a circle as large as the Earth', shape(DAVIESS), circled('-37,93 20000'), 'yes'],
  ['a circle over the pole', shape(box(-100, 86, -99, 87)), circled('88,80 800'), 'yes'],
  ['a ring round the pole', shape(box(-100, 86, -99, 87)), drawn(ROUND_THE_POLE), 'yes'],
  ['south of that ring', shape(DAVIESS), drawn(ROUND_THE_POLE), 'no'],
  ['the middle of a ring that crosses itself', shape(box(-1, -1, 1, 1)), drawn(STAR), 'yes'],
  ['an alert over the antimeridian, east', shape(box(-175, 51, -174, 52)), drawn(PACIFIC), 'yes'],
  ['an alert over the antimeridian, west', shape(box(174, 51, 175, 52)), drawn(PACIFIC), 'yes'],
  ['not the long way round', shape(box(0, 51, 1, 52)), drawn(PACIFIC), 'no'],
  ['a hole beyond the antimeridian', shape(PACIFIC, box(-178, 51, -172, 54)), circled('52.5,-175 10'), 'no'],
  ['a circle over the antimeridian', shape(box(-179.9, 51, -179, 52)), circled('51.5,179.9 30'), 'yes'],
  ['a filter of the whole world', shape(box(-180, -90, 180, 90)), drawn(DAVIESS), 'yes'],
  ['an alert for the whole world', shape(DAVIESS), drawn(box(-180, -90, 180, 90)), 'yes'],
  ['a site', { geometry: { type: 'Point', coordinates: [-87.1, 37.7, 120] } }, drawn(DAVIESS), 'yes'],
  [
    'a road through',
    {
      geometry: {
        type: 'LineString',
        coordinates: [
          [-88, 37.7],
          [-86, 37.7],
        ],
      },
    },
    drawn(DAVIESS),
    'yes',
  ],
  ['a road round', { geometry: { type: 'LineString', coordinates: box(-88, 37, -86, 38) } }, drawn(DAVIESS), 'no'],
])('shapes: %s', check());

test.for<Case>([
  ['a polygon in the county', same('021059'), drawn(DAVIESS), 'yes'],
  ['a polygon in the next county', same('021101'), drawn(DAVIESS), 'no'],
  ['a circle in the state', ugc('KYCALL'), circled('37.7,-87.1 2'), 'yes'],
  ['a polygon in the nation', same('000000'), drawn(DAVIESS), 'yes'],
  ['a polygon abroad', same('000000'), drawn(box(2, 48, 3, 49)), 'no'],
  ['a polygon by the county line', same('018147'), circled('37.772,-87.11 0.1'), 'too close'],
  ['a polygon in the Aleutians, west of 180', same('002016'), circled('52.9,172.9 5'), 'yes'],
  [
    'a polygon settles what a zone cannot',
    same('021101'),
    { ...coded('KYZ018'), polygon: drawn(DAVIESS).polygon },
    'no',
  ],
  ['a county under the shape', shape(DAVIESS), coded('521059'), 'yes'],
  ['a state under the shape', shape(DAVIESS), coded('021000'), 'yes'],
  ['the nation', shape(DAVIESS), coded('000000'), 'yes'],
  ['a county elsewhere', shape(DAVIESS), coded('021101'), 'no'],
  ['a county in a hole', shape(box(-95, 30, -80, 45), box(-88, 37, -86, 38.5)), coded('021059'), 'no'],
  ['a zone of the same state', shape(DAVIESS), coded('KYZ018'), 'zone KYZ018'],
  ['a zone of another state', shape(DAVIESS), coded('PAZ021'), 'no'],
  ['waters nearby', shape(LAKE_MICHIGAN), coded('LMZ740'), 'no outline of Lake Michigan'],
  ['waters far off', shape(DAVIESS), coded('LMZ740', '077850'), 'no'],
  ['an island with no outline', same('060040'), circled('-11.05,-171.08 1'), 'no outline'],
])('through the county outlines: %s', check());

const ZONES = `KY|018|XXX|Daviess|KY018|Daviess|21059|C|nw|37.7|-87.1
KY|014|XXX|Henderson|KY014|Henderson|21101|C|nw|37.8|-87.6
AL|001|XXX|Hills, North|AL001|Lauderdale|01077|C|nw|34.9|-87.6`;

test.for<Case>([
  ['a zone takes its county', ugc('KYZ018'), coded('021059'), 'yes'],
  ['and no other', ugc('KYZ018'), coded('021101'), 'no'],
  ['a county takes its zone', same('021059'), coded('KYZ018'), 'yes'],
  ['and no other zone', same('021059'), coded('KYZ014'), 'no'],
  ['a zone takes a polygon', ugc('KYZ018'), drawn(DAVIESS), 'yes'],
  ['a shape takes a zone', shape(DAVIESS), coded('KYZ018'), 'yes'],
  ['and no zone elsewhere', shape(DAVIESS), coded('KYZ014'), 'no'],
  ['a zone of another set goes by its counties', ugc('KYZ018'), coded('KYZ218', '021059'), 'yes'],
  ['a zone that the file lacks', same('021059'), coded('KYZ218'), 'not in the zoneCounties file'],
])('with the zone-county file: %s', check(ZONES));

test('a zone-county file is read as a spreadsheet saves it, too', () => {
  const saved =
    'STATE,ZONE,CWA,NAME,STATE_ZONE,COUNTY,FIPS\r\nAL,1,XXX,"Hills, North",AL001,Lauderdale,1077\r\n,,,\r\n';
  expect([...readZoneCounties(saved)]).toEqual([['ALZ001', ['001077']]]);
});

test('a damaged first line of a zone-county file is not taken for a heading', () => {
  expect(() => readZoneCounties(ZONES.replace('KY|', 'KY.|'))).toThrow('line 1');
});

test('a great many circles are matched roughly, and more still are let through', async () => {
  const many = (count: number) => circled(...Array(count).fill('5,5 230'));
  expect([await verdictOn(DOUGHNUT, many(1001)), await verdictOn(shape(DAVIESS), many(1001))]).toEqual(['yes', 'no']);
  expect(await verdictOn(shape(DAVIESS), many(10_001))).toContain('more than 10000 circles');
});

test('a damaged zone-county file fails the check, naming the line, and loses no alert', async () => {
  const damaged = ZONES.replace('21101', 'none');
  await expect((await destinationFor(same('021059'), damaged)).checkSecrets()).rejects.toThrow('zoneCounties: line 2');
  expect(await verdictOn(same('021059'), coded('KYZ014'), damaged)).toContain('zoneCounties: line 2');
});

test.for<[object, string]>([
  [{}, 'areas: needs same, ugc or geometry'],
  [same('21059'), 'must be six digits'],
  [same('099001'), 'names no state or waters'],
  [ugc('KYZ001>003'), 'must be one UGC code'],
  [shape(DAVIESS.map(([x, y]) => [y, x])), 'swap each pair'],
  [shape(box(34, -118, 35, -117)), 'swap each pair'],
  [shape(box(-9700000, 4500000, -9600000, 4600000)), 'EPSG:4326'],
  [shape(DAVIESS, ALLEGHENY), 'need a MultiPolygon'],
  [{ geometry: { type: 'Polygon', coordinates: DAVIESS } }, 'depth of the brackets'],
  [{ geometry: { type: 'FeatureCollection', features: [] } }, 'features: is empty'],
  [{ geometry: { type: 'Feature', geometry: null } }, 'geometry.geometry: must be a GeoJSON object'],
])('the filter %j is refused: %s', ([areas, message]) => {
  expect(() => parseConfig({ clients: [], destinations: [settingsWith(areas)] })).toThrow(message);
});
