import { expect, test } from 'vitest';
import { isTimeZone, zoneAbbreviation } from '../../../lib/channels/nwem/zone.ts';

const SEASONS = [Date.UTC(2026, 0, 15), Date.UTC(2026, 6, 15)];

test.each([
  ['America/New_York', 'EST', 'EDT'],
  ['America/Chicago', 'CST', 'CDT'],
  ['America/Denver', 'MST', 'MDT'],
  ['America/Phoenix', 'MST', 'MST'],
  ['America/Los_Angeles', 'PST', 'PDT'],
  ['America/Adak', 'HST', 'HDT'],
  ['Pacific/Honolulu', 'HST', 'HST'],
  ['America/Puerto_Rico', 'AST', 'AST'],
  ['Pacific/Pago_Pago', 'SST', 'SST'],
  ['UTC', 'UTC', 'UTC'],
])('%s is %s in winter and %s in summer', (zone, ...expected) => {
  expect(SEASONS.map((instant) => zoneAbbreviation(zone, instant))).toEqual(
    expected.map((abbreviation) => ({ abbreviation })),
  );
});

test('the zone changes at the instant that the clocks do', () => {
  const change = Date.parse('2026-11-01T07:00:00Z');
  expect([change - 1, change].map((at) => zoneAbbreviation('America/Chicago', at).abbreviation)).toEqual([
    'CDT',
    'CST',
  ]);
});

test.each(['America/Anchorage', 'Pacific/Guam', 'Pacific/Saipan', 'Asia/Shanghai'])('%s is UTC, recorded', (zone) => {
  for (const instant of SEASONS) {
    expect(zoneAbbreviation(zone, instant)).toEqual({
      abbreviation: 'UTC',
      change: { code: 'nwem.time-zone', message: expect.stringContaining(zone) },
    });
  }
});

test('only the name of a zone is usable', () => {
  const names = ['America/Chicago', 'UTC', 'Pacific/Guam', 'America/Nowhere', 'CST', '-05:00', ''];
  expect(names.filter(isTimeZone)).toEqual(names.slice(0, 3));
});
