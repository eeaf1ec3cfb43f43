import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isDisseminated } from '../../../lib/channels/nwem/dissemination.ts';
import { backlogRank, NWEM_EVENTS } from '../../../lib/channels/nwem/events.ts';
import { dataPath, needData } from '../../support/outside.ts';

test('the events are those of Appendix C, with their names and priorities', (context) => {
  needData(context);
  const specification = readFileSync(dataPath('specs/dm-open-hazcollect-interface.txt'), 'utf8');
  const rows = [...specification.matchAll(/^([A-Z]{3})\t(\d|Configurable|Not Currently Disseminated)\t(.+)$/gm)];
  const priorities = { Configurable: 'configurable', 'Not Currently Disseminated': 'not-disseminated' };
  expect(rows).toHaveLength(23);
  expect([...NWEM_EVENTS.values()]).toEqual(
    rows.map(([, code, priority, name]) => ({ code, name: name.trim(), priority: priorities[priority] ?? +priority })),
  );
});

test('a backlog goes warnings first, and tests last', () => {
  expect(['EVI', 'CAE', 'ADR', 'RWT', 'NMN', 'TOR'].map(backlogRank)).toEqual([1, 2, 3, 4, 4, 4]);
});

test.each([
  ['Actual', true, false, false],
  ['System', false, false, false],
  ['Exercise', true, false, false],
  ['Test', false, false, true],
  ['Draft', false, false, false],
] as const)('%s reaches the public: Active %s, Training %s, Test %s', (status, ...expected) => {
  expect((['Active', 'Training', 'Test'] as const).map((mode) => isDisseminated(mode, status))).toEqual(expected);
});
