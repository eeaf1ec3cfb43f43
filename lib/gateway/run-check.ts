// Trying a destination or a source without sending an alert.
import { DAY, SECOND } from '../cap/time.ts';
import { ok, problem, type Checkable, type Checkup } from './checkup.ts';
import { messageOf, type Gateway } from './gateway.ts';

const TIME_LIMIT = 20 * SECOND;

/** Never throws. */
export async function checkUp(subject: Checkable, now: number): Promise<Checkup> {
  const unreadable = await subject.checkSecrets().then(() => undefined, messageOf);
  if (unreadable !== undefined) return { results: [problem('secret', unreadable)] };
  const checkup = await subject
    .check?.({ now, signal: AbortSignal.timeout(TIME_LIMIT) })
    .catch((fault: unknown): Checkup => ({ results: [problem('connection', messageOf(fault))] }));
  return { ...checkup, results: [ok('secret', 'readable'), ...(checkup?.results ?? [])] };
}

/** For the API, which can read no destination's secrets, and so cannot ask for itself. */
export async function checkAndRecord(gateway: Gateway, destination: Checkable): Promise<Checkup> {
  const { health, contents } = gateway.store;
  const at = gateway.now();
  const checkup = await checkUp(destination, at);
  const { results, certificateExpiresAt, directory } = checkup;
  for (const { level, subject, message } of results)
    if (level !== 'ok') gateway.log.warn(`check ${level}`, { destination: destination.name, subject, detail: message });
  const of = { destination: destination.name };
  gateway.meter?.record('CheckProblems', results.filter(({ level }) => level === 'problem').length, of);
  if (certificateExpiresAt !== undefined)
    gateway.meter?.record('CertificateDaysLeft', (certificateExpiresAt - at) / DAY, of);
  await health.recordCheck(destination.name, { at, results, certificateExpiresAt });
  if (directory) await health.recordDirectory(destination.name, { at, content: await contents.savePayload(directory) });
  return checkup;
}
