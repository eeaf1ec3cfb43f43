import { expect, test } from 'vitest';
import type { Area } from '../../../lib/cap/model.ts';
import { adaptToNwem, type AuthorisedArea } from '../../../lib/channels/nwem/adapt.ts';
import { anArea } from '../../support/alerts.ts';
import { adapted, anNwem, areaOf, refusal } from './nwems.ts';

const DAVIESS: AuthorisedArea = { geoType: 'county', code: '21059', name: 'Daviess County', state: 'KY' };
const HENDERSON: AuthorisedArea = { geoType: 'county', code: '21101', name: 'Henderson County', state: 'KY' };
const ZONE: AuthorisedArea = { geoType: 'zone', code: 'KYZ018', name: 'Example Valley', state: 'KY' };
const RING = '37.78,-87.13 37.78,-87.09 37.75,-87.09 37.78,-87.13';

function fit(area: Area[], authority?: AuthorisedArea[]) {
  const result = adapted(anNwem({ info: { area } }), { authority });
  const places = result.info.area.map(({ areaDesc, geocode }) => [areaDesc, ...geocode.flatMap(Object.values)].join());
  return { ...result, places };
}

test.each([
  ['SAME', '021059', 'Daviess,fips,21059'],
  ['FIPS6', '021059', 'Daviess,fips,21059'],
  ['UGC', 'kyc059', 'Daviess,fips,21059'],
  ['UGC', 'KYZ018', 'Here,zone,KYZ018'],
  ['FIPS', '21998', 'Here,fips,21998'],
])('%s %s is %s', (name, value, expected) => {
  expect(fit([areaOf('Here', name, value)]).places).toEqual([expected]);
});

test('each place has one area, once, named by the authority', () => {
  const areas = [anArea('021059', '021101'), areaOf('Again', 'UGC', 'KYC059', 'KYZ018')];
  expect(fit(areas, [DAVIESS, HENDERSON, ZONE]).places).toEqual([
    'Daviess County,fips,21059',
    'Henderson County,fips,21101',
    'Example Valley,zone,KYZ018',
  ]);
});

test('a part of a county becomes the whole, recorded', () => {
  const { places, said } = fit([anArea('121059', '221059')]);
  expect(places).toEqual(['Daviess,fips,21059']);
  expect(said('nwem.county-widened')).toContain('Northwest Daviess, KY');
});

test.each([
  ['SAME', '021000'],
  ['state', 'KY'],
  ['UGC', 'KYC000'],
  ['UGC', 'KYZALL'],
])('%s %s is all 120 counties of Kentucky', (name, value) => {
  const { places, said } = fit([areaOf('Kentucky', name, value)]);
  expect(places).toHaveLength(120);
  expect(said('nwem.state-expanded')).toContain('Kentucky');
});

test("a state is the COG's counties in it, and the rest are named", () => {
  const { places, said } = fit([anArea('021000')], [DAVIESS, HENDERSON, ZONE]);
  expect(places).toEqual(['Daviess County,fips,21059', 'Henderson County,fips,21101']);
  expect(said('nwem.areas-unauthorised')).toContain('21001 (Adair, KY)');
});

test('a state is its zones, for a COG that has only zones', () => {
  expect(fit([anArea('021000')], [ZONE]).places).toEqual(['Example Valley,zone,KYZ018']);
});

test('the nation is all that the COG may warn', () => {
  expect(fit([anArea('000000')], [DAVIESS]).places).toEqual(['Daviess County,fips,21059']);
});

test("Alaska has today's census areas, and not the one that they replaced", () => {
  const codes = fit([anArea('002000')]).places.map((place) => place.slice(-5));
  expect(codes.filter((code) => ['02063', '02066', '02261'].includes(code))).toEqual(['02063', '02066']);
});

test('an area outside the authority is dropped by name', () => {
  const { places, said } = fit([anArea('021059', '018147')], [DAVIESS]);
  expect(places).toHaveLength(1);
  expect(said('nwem.areas-unauthorised')).toContain('18147 (Spencer, IN)');
});

test.each([[[HENDERSON]], [[]]])('with none left, the alert is rejected', (authority) => {
  expect(adaptToNwem(anNwem(), { authority })).toEqual(refusal('rejected', /outside.*21059 \(Daviess, KY\)/));
});

test('what names no county or zone is dropped by name', () => {
  const { said } = fit([anArea('021059', '073633', '2105'), { ...areaOf('The lake', 'SAME'), polygon: [RING] }]);
  expect(said('nwem.areas-unusable')).toContain('SAME "073633", SAME "2105", "The lake"');
});

test('a shape alone cannot be carried', () => {
  const alert = anNwem({ info: { area: [{ ...areaOf('The lake', 'SAME'), polygon: [RING] }] } });
  expect(adaptToNwem(alert)).toEqual(refusal('rejected', /no area has the geocode.*The lake/));
});

test('a shape stays, once, for the COGs that get a copy', () => {
  const { info } = fit([{ ...anArea('021059', '021101'), polygon: [RING] }]);
  expect(info.area.map(({ polygon }) => polygon)).toEqual([[RING], []]);
});
