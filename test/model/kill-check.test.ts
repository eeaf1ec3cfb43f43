import { expect, test } from 'vitest';
import { checkKills } from '../../soak/kill-check.ts';
import { aCancel, anAlert } from '../support/alerts.ts';

const alert = anAlert();
const chains = [{ alerts: [alert, aCancel(alert)], accepted: ['A', 'C'] }];
const got = (id: string, changes = {}) => ({
  type: '',
  data: { id },
  destination: 'radio',
  webhookId: id,
  at: 0,
  ...changes,
});
const NOTHING_WRONG = { lost: [], outOfOrder: [], expired: [], unstable: [] };

test.for([
  ['a repeat', [got('A'), got('A'), got('C')], { repeats: 1, deliveries: 3 }],
  ['a station that never had the warning', [], { deliveries: 1 }],
  ['a missing Cancel', [got('A')], { lost: ['C to radio'] }],
  ['an Alert after its Cancel', [got('C'), got('A')], { outOfOrder: ['A to radio'] }],
  [
    'an expired Alert',
    [got('A', { at: Date.parse(alert.info[0].expires!) + 1000 }), got('C')],
    { expired: ['A to radio'] },
  ],
  ['a changed id', [got('A'), got('A', { webhookId: 'other' }), got('C')], { unstable: ['A to radio'] }],
] as const)('the check after the kills tells %s', ([, atRadio, found]) => {
  const received = [got('C', { destination: 'partner' }), ...atRadio];
  expect(checkKills(chains, received)).toMatchObject({ ...NOTHING_WRONG, ...found });
});
