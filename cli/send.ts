import { setTimeout as sleep } from 'node:timers/promises';
import type { Shape } from '../lib/api/shapes.ts';
import type { Finding } from '../lib/cap/finding.ts';
import { findingsWithin, lineWithin, type Placement } from '../lib/cap/wrapper/place.ts';
import { forEachAlert, type Input } from './inputs.ts';
import { alertPath, call, Refused, type Remote } from './remote.ts';
import { deliveryLines } from './status.ts';
import { EXIT, Failure, findingLine, print, printError, type Exit } from './terminal.ts';

export interface SendOptions extends Remote {
  wait?: boolean;
  /** Seconds. */
  timeout: number;
}

const TRIES = 3;

export function send(paths: string[], options: SendOptions): Promise<Exit> {
  return forEachAlert(paths, {
    alert: (input) => sendOne(input, options),
    faults(file, findings, alerts) {
      const outcome = alerts > 0 ? 'only the alerts named above were read from it' : 'nothing was sent';
      printError(...findings.map((finding) => findingLine(file, finding)), `capgw: ${file}: ${outcome}`);
      return EXIT.refused;
    },
  });
}

async function sendOne({ file, name, bytes, placement }: Input, options: SendOptions): Promise<Exit> {
  const show = (findings: readonly Finding[]): void =>
    printError(...findingsWithin(placement, findings).map((finding) => findingLine(file, finding)));
  const admission = await post(options, bytes).catch((fault: unknown) => {
    if (!(fault instanceof Failure)) throw fault;
    show(fault instanceof Refused ? (fault.problem.findings ?? []) : []);
    throw new Failure(fault.exit, `${name}: ${whyNotSent(fault, placement)}`);
  });
  show(admission.findings);
  print(`${name}: ${admission.outcome} ${admission.id}`);

  const deliveries = options.wait ? await settled(options, admission, options.timeout) : admission.deliveries;
  // The history is for `capgw status`. Here it would bury how each delivery ended.
  print(...deliveryLines(deliveries.map((each) => ({ ...each, history: [], historyOmitted: 0 }))));
  if (options.wait && deliveries.some(({ state }) => state === 'pending')) {
    printError(`capgw: ${name}: still pending after ${options.timeout} s; the gateway keeps trying`);
  }
  const wentWrong = deliveries.some(({ state }) => ['pending', 'rejected', 'failed', 'unconfirmed'].includes(state));
  return options.wait && wentWrong ? EXIT.refused : EXIT.ok;
}

/** The gateway counts lines from the alert's start. For an alert in a wrapper, the reader needs the file's line. */
function whyNotSent(fault: Failure, placement: Placement): string {
  if (!(fault instanceof Refused) || !placement.at) return fault.message;
  const { status, findings = [] } = fault.problem;
  const [first, ...more] = findings.filter(({ level }) => level === 'error');
  if (!first) return fault.message;
  const others = more.length > 0 ? ` (and ${more.length} more, above)` : '';
  return `refused (${status}): line ${lineWithin(placement, first.line)}: ${first.message}${others}`;
}

/** A 503 asks for the alert again, and the gateway's dedup key makes that safe. */
export async function post(remote: Remote, bytes: Uint8Array): Promise<Shape<'Admission'>> {
  for (let tries = 1; ; tries++) {
    try {
      return await call<'Admission'>(remote, 'POST', '/v1/alerts', bytes);
    } catch (fault) {
      if (!(fault instanceof Refused) || fault.problem.status !== 503 || tries === TRIES) throw fault;
      await sleep(1000);
    }
  }
}

/** The deliveries once none is pending, or as they are when the time is up. */
export async function settled(
  remote: Remote,
  admission: Pick<Shape<'Admission'>, 'id' | 'deliveries'>,
  seconds: number,
): Promise<Shape<'Delivery'>[]> {
  const deadline = Date.now() + seconds * 1000;
  let { deliveries } = admission;
  for (let pause = 50; deliveries.some(({ state }) => state === 'pending') && Date.now() < deadline; pause *= 2) {
    await sleep(Math.min(pause, 1000));
    ({ deliveries } = await call<'AlertDetail'>(remote, 'GET', alertPath(admission.id)).catch((fault: unknown) => {
      throw fault instanceof Failure
        ? new Failure(fault.exit, `the alert is stored, but cannot be followed: ${fault.message}`)
        : fault;
    }));
  }
  return deliveries;
}
