// The routes under /_sim, by which a test sees and steers the simulator. They need no login, and work while it is down.
import { charsetOf } from '../../../lib/adapters/dm-open/envelope.ts';
import { causeOf } from '../../../lib/adapters/dm-open/error.ts';
import { readAlert } from '../../../lib/channels/profiles.ts';
import type { DmOpen } from './dm-open.ts';
import { Fault } from './fault.ts';
import { Problem } from './http.ts';
import { STATE, type State } from './state.ts';

type ControlRoute = (service: DmOpen, body: Buffer, contentType: string | undefined) => unknown;

export const CONTROL_ROUTES = new Map<string, ControlRoute>([
  ['GET /_sim/posts', (service) => service.posts],
  ['POST /_sim/alerts', receiveAlert],
  ['PUT /_sim/state', changeState],
]);

function receiveAlert(service: DmOpen, body: Buffer, contentType: string | undefined): object {
  const { alert, valid, version, findings } = readAlert(body, { charset: charsetOf(contentType) });
  if (!alert || !valid) {
    const first = findings.find(({ level }) => level !== 'warning');
    throw new Problem(400, `the alert is not valid: ${first?.message ?? ''}`, { findings });
  }
  if (version !== '1.1') {
    throw new Problem(
      400,
      `DM-OPEN carries CAP 1.1, and this is ${version}; convert it with capgw render --to cap-1.1`,
    );
  }
  try {
    service.receive(alert);
  } catch (fault) {
    throw fault instanceof Fault ? new Problem(409, fault.message) : fault;
  }
  return { sender: alert.sender, identifier: alert.identifier };
}

function changeState(service: DmOpen, body: Buffer): State {
  const changes = STATE.partial().safeParse(parseJson(body));
  if (changes.success) return Object.assign(service.state, changes.data);
  const faults = changes.error.issues.map(({ path, message }) => `${path.join('.') || 'the body'}: ${message}`);
  throw new Problem(400, faults.join('; '));
}

function parseJson(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch (fault) {
    throw new Problem(400, `the body is not JSON: ${causeOf(fault)}`);
  }
}
