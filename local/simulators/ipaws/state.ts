// What a test or a demonstration may change while the simulator runs.
import { z } from 'zod';
import { CHANNELS } from '../../../lib/adapters/ipaws/channels.ts';
import { COMMON_STATE } from '../state.ts';

export const STATE = z.strictObject({
  enabled: z.boolean(),
  /** Null allows any, here and in `geocodes`. */
  eventCodes: z.array(z.string().regex(/^[A-Z]{3}$/, 'expected a SAME event code, such as EVI')).nullable(),
  geocodes: z.array(z.string().regex(/^\d{6}$/, 'expected six digits, such as 021059')).nullable(),
  failChannels: z.array(z.enum(CHANNELS)),
  /** Answers postCAP with the one string that the 2019 WSDL declares. */
  stringReply: z.boolean(),
  ...COMMON_STATE,
});

export type State = z.infer<typeof STATE>;

export function initialState(): State {
  return {
    enabled: true,
    eventCodes: null,
    geocodes: null,
    failChannels: [],
    stringReply: false,
    clockSkewSeconds: 0,
    fault: null,
  };
}
