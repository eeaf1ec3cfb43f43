// Posting an NWEM, and finding out what became of it.
import { firstDifference } from '../../cap/equivalence.ts';
import type { Alert } from '../../cap/model.ts';
import { instantOf, MINUTE } from '../../cap/time.ts';
import { whyNotDisseminated } from '../../channels/nwem/dissemination.ts';
import { readAlert } from '../../channels/profiles.ts';
import type { Attempt, Delivered, Sent } from '../../gateway/destination.ts';
import { messageOf } from '../../gateway/gateway.ts';
import type { DmOpenClient } from '../dm-open/client.ts';
import { DmOpenError } from '../dm-open/error.ts';
import { alertIn } from '../forwarding.ts';
import { withTimeLimit } from '../network.ts';
import { retryAfter } from '../soap/retry.ts';
import type { Payload } from './prepare.ts';
import type { Surveyor } from './survey.ts';

/** A post that has been taken must not be put in doubt by a slow answer to a question about it. */
const SECONDS_TO_READ_BACK = 3;
/** For a server whose clock has been set since the post. */
const LOOK_BACK_MARGIN = 30 * MINUTE;

/** `altered`: it has our `sent` too, and differs elsewhere. After a post of ours, that is the server's doing. */
type Found = { is: 'ours' } | { is: 'absent' } | { is: 'altered' | 'another'; difference: string };

export async function post(
  client: DmOpenClient,
  surveyor: Surveyor,
  payload: Payload,
  attempt: Attempt,
): Promise<Sent> {
  const nwem = alertIn(payload);
  const cogs = payload.cogs.map((id) => ({ id, name: '' }));
  let status: number;
  try {
    status = await client.postNWEM(nwem, payload.timeZone, cogs, attempt.signal);
  } catch (fault) {
    if (!(fault instanceof DmOpenError) || (fault.kind !== 'duplicate' && fault.kind !== 'refused'))
      return retryAfter(fault, attempt.now, 'post');
    const sent =
      fault.kind === 'duplicate'
        ? await afterDuplicate(client, payload, attempt, fault.message)
        : await afterRefusal(surveyor, nwem, attempt, fault.message);
    // The status on record is the post's, and not that of a question which followed it.
    return { ...sent, status: fault.status };
  }
  return { ...(await readBack(client, nwem, payload, attempt)), status };
}

async function afterRefusal(surveyor: Surveyor, nwem: Alert, attempt: Attempt, reason: string): Promise<Sent> {
  const places = nwem.info.flatMap(({ area }) => area.flatMap(({ geocode }) => geocode.map(({ value }) => value)));
  const isStale = await surveyor.wasOutOfDate(attempt, places).catch(() => false);
  if (isStale) return { outcome: 'retry', reason, mayHaveArrived: false };
  // DM-OPEN's faults have no codes to tell one cause from another.
  return { outcome: 'rejected', reason, mayLackEarlier: nwem.references !== undefined };
}

async function readBack(client: DmOpenClient, nwem: Alert, payload: Payload, attempt: Attempt): Promise<Delivered> {
  const signal = withTimeLimit(attempt.signal, SECONDS_TO_READ_BACK);
  const found = await lookUp(client, nwem, { ...attempt, signal }).catch(messageOf);
  if (typeof found === 'string') return taken(payload, `it could not be read back: ${found}`);
  if (found.is === 'absent') return { ...taken(payload, 'DM-OPEN took it, but does not list it'), fellShort: true };
  return takenAs(found, payload);
}

export async function confirm(
  client: DmOpenClient,
  payload: Payload,
  attempt: Attempt,
): Promise<Sent | { outcome: 'absent' }> {
  try {
    const found = await lookUp(client, alertIn(payload), attempt);
    if (found.is === 'another') return takenByAnother(found.difference);
    return found.is === 'absent'
      ? { outcome: 'absent' }
      : takenAs(found, payload, 'the reply to the post was lost, and DM-OPEN has it');
  } catch (fault) {
    return retryAfter(fault, attempt.now);
  }
}

/** An attempt that got no answer was looked for before this one, but it may have landed since. */
async function afterDuplicate(client: DmOpenClient, payload: Payload, attempt: Attempt, said: string): Promise<Sent> {
  const unsure = (reason: string): Delivered => ({ outcome: 'delivered', reason, fellShort: true });
  try {
    const found = await lookUp(client, alertIn(payload), attempt);
    if (found.is === 'absent') return { outcome: 'rejected', reason: `${said}; that alert is not one that we posted` };
    if (found.is !== 'another' && !attempt.isFirst)
      return takenAs(found, payload, 'DM-OPEN has it from an earlier attempt');
    if (found.is !== 'ours') return takenByAnother(found.difference);
    return unsure('DM-OPEN had this very NWEM already, from elsewhere; whether that one was broadcast is not known');
  } catch (fault) {
    if (!attempt.mayHaveArrived) return retryAfter(fault, attempt.now);
    return unsure(
      `${said}; that is likely our attempt whose reply was lost, but it cannot be read back: ${messageOf(fault)}`,
    );
  }
}

function takenAs(found: Exclude<Found, { is: 'absent' }>, payload: Payload, remark?: string): Delivered {
  if (found.is === 'ours') return taken(payload, remark);
  return {
    ...taken(payload, `${remark ?? 'DM-OPEN took it'}, but its copy differs at ${found.difference}`),
    fellShort: true,
  };
}

function takenByAnother(difference: string): Sent {
  const reason = `DM-OPEN has another alert with this sender and identifier (it differs at ${difference}), and takes no duplicate`;
  return { outcome: 'rejected', reason };
}

function taken(payload: Payload, remark?: string): Delivered {
  const withheld = payload.serverMode && whyNotDisseminated(alertIn(payload), payload.serverMode);
  const reason = [withheld && `not disseminated: ${withheld}`, remark].filter(Boolean).join('; ');
  return { outcome: 'delivered', reason: reason || undefined, disseminated: !withheld, fellShort: Boolean(withheld) };
}

async function lookUp(client: DmOpenClient, nwem: Alert, { now, receivedAt, signal }: Attempt): Promise<Found> {
  const { sender, identifier } = nwem;
  let documents: string[];
  if (`${sender}${identifier}`.includes(':')) {
    // getAlert cannot find these.
    const since = (await client.getServerTime(signal)) - (now - receivedAt) - LOOK_BACK_MARGIN;
    ({ alerts: documents } = await client.getAlertsByPostedDate(since, signal));
  } else {
    documents = [(await client.getAlert(sender, identifier, signal)) ?? []].flat();
  }
  const theirs = documents
    .map((document) => readAlert(document).alert)
    .find((alert) => alert?.sender === sender && alert.identifier === identifier);
  if (!theirs) return { is: 'absent' };
  const difference = firstDifference(nwem, theirs);
  if (difference === undefined) return { is: 'ours' };
  return { is: instantOf(theirs.sent) === instantOf(nwem.sent) ? 'altered' : 'another', difference };
}
