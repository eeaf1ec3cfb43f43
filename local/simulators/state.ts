// What a test or a demonstration may change in any simulator while it runs.
import { z } from 'zod';
import { messageOf } from '../../lib/gateway/gateway.ts';
import { Problem } from './http.ts';

const SECONDS_IN_A_YEAR = 366 * 24 * 60 * 60;

export const COMMON_STATE = {
  clockSkewSeconds: z.number().min(-SECONDS_IN_A_YEAR).max(SECONDS_IN_A_YEAR),
  fault: z.enum(['down', 'drop-reply']).nullable(),
};

/** Sets the members that a JSON body gives, or none if any is wrong. */
export function changeState<State extends object>(state: State, schema: z.ZodObject, body: Buffer): State {
  const changes = schema.partial().safeParse(parseJson(body));
  if (changes.success) return Object.assign(state, changes.data);
  const faults = changes.error.issues.map(({ path, message }) => `${path.join('.') || 'the body'}: ${message}`);
  throw new Problem(400, faults.join('; '));
}

function parseJson(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch (fault) {
    throw new Problem(400, `the body is not JSON: ${messageOf(fault)}`);
  }
}
