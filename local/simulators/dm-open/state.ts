// What a test or a demonstration may change while the simulator runs.
import { z } from 'zod';
import { HCS_MODES, type SimpleCog } from '../../../lib/adapters/dm-open/service.ts';
import { STATES } from '../../../lib/geo/states.ts';
import { COMMON_STATE } from '../state.ts';

export const LOGIN = { user: '1737/demo', password: 'demo' };
export const OUR_COG: SimpleCog = { id: 1737, name: 'Example County EMA' };
export const OTHER_COGS: readonly SimpleCog[] = [
  { id: 1000, name: 'Example State EOC' },
  { id: 2, name: 'Sample City Fire Department' },
];

export const STATE = z.strictObject({
  mode: z.enum(HCS_MODES),
  authorized: z.boolean(),
  states: z.array(
    z.string().refine((code) => STATES.some(({ postal }) => postal === code), 'expected a postal code, such as KY'),
  ),
  ...COMMON_STATE,
});

export type State = z.infer<typeof STATE>;

export function initialState(): State {
  return { mode: 'Active', authorized: true, states: ['KY'], clockSkewSeconds: 0, fault: null };
}
