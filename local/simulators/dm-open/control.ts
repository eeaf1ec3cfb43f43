// The routes under /_sim, by which a test sees and steers the simulator.
import { charsetOf } from '../../../lib/cap/wrapper/root.ts';
import { readAlert } from '../../../lib/channels/profiles.ts';
import { Problem, type ControlRoute } from '../http.ts';
import { changeState } from '../state.ts';
import type { DmOpen } from './dm-open.ts';
import { Fault } from './fault.ts';
import { STATE } from './state.ts';

export const CONTROL_ROUTES = new Map<string, ControlRoute<DmOpen>>([
  ['GET /_sim/posts', (service) => service.posts],
  ['POST /_sim/alerts', receiveAlert],
  ['PUT /_sim/state', (service, body) => changeState(service.state, STATE, body)],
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
