// Posting to IPAWS, and what its reply means for the delivery.
import type { Change } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { valuesNamed } from '../../cap/named-values.ts';
import { parseReferences } from '../../cap/references.ts';
import { instantOf, SECOND } from '../../cap/time.ts';
import { writeAlert } from '../../cap/write.ts';
import { isMeantFor } from '../../channels/ipaws/audience.ts';
import { followEarlier } from '../../channels/ipaws/follow.ts';
import type { Attempt, Delivered, Sent } from '../../gateway/destination.ts';
import { alertIn } from '../forwarding.ts';
import { retryAfter } from '../soap/retry.ts';
import { CHANNELS, type PostResult } from './channels.ts';
import type { IpawsClient } from './client.ts';
import { IpawsError } from './error.ts';
import type { Payload } from './prepare.ts';
import { SENT_WINDOW } from './service.ts';

/** The referenced message has expired, or is unknown. */
const BAD_REFERENCE_CODES = ['209', '307'];
/** So that a post is not made at the very edge of the window, by a clock that is not IPAWS's. */
const OPENING_MARGIN = 30 * SECOND;

export async function post(client: IpawsClient, payload: Payload, attempt: Attempt): Promise<Sent> {
  const { now, signal } = attempt;
  const alert = alertIn(payload);
  const early = instantOf(alert.sent) - SENT_WINDOW + OPENING_MARGIN - now;
  if (early > 0) {
    const reason = `sent, ${alert.sent}, is still to come; IPAWS will take it from five minutes before`;
    return {
      outcome: 'retry',
      reason,
      mayHaveArrived: false,
      retryAfterSeconds: Math.ceil(early / SECOND),
      isTooEarly: true,
    };
  }
  try {
    let result = await client.postCAP(payload.cap, signal);
    let instead: Delivered['instead'];
    for (const { alert: other, changes } of alternativesTo(alert, payload, now)) {
      if (!isRefusedForReferences(result)) break;
      const { xml: cap } = writeAlert(other);
      instead = { payload: { cap }, changes, references: parseReferences(other.references) };
      result = await client.postCAP(cap, signal);
    }
    const sent: Sent = { ...outcomeOf(result, alert, attempt), status: result.status };
    return sent.outcome === 'delivered' && instead ? { ...sent, instead } : sent;
  } catch (fault) {
    if (fault instanceof IpawsError && fault.kind === 'refused')
      return { outcome: 'rejected', reason: fault.message, status: fault.status };
    return retryAfter(fault, now, 'post');
  }
}

function isRefusedForReferences({ outcome, statuses }: PostResult): boolean {
  return outcome === 'refused' && statuses.some(({ code }) => BAD_REFERENCE_CODES.includes(code));
}

/** With fewer references, and last of all, for an Update, with none. */
function alternativesTo(
  alert: Alert,
  { otherReferences = [] }: Payload,
  now: number,
): { alert: Alert; changes: Change[] }[] {
  const afresh = followEarlier(alert, [], now);
  const fewer = otherReferences.map((references) => ({
    alert: { ...alert, references },
    changes: [{ code: 'ipaws.references', message: `IPAWS lacks an earlier message, so references is: ${references}` }],
  }));
  return alert.msgType === 'Update' && afresh.outcome === 'ready' ? [...fewer, afresh] : fewer;
}

function outcomeOf(result: PostResult, alert: Alert, { mayHaveArrived }: Attempt): Sent {
  const { outcome, channels, disseminated, hasErrors, summary, statuses } = result;
  const reply = statuses
    .map(({ channel, code, error, text }) => `${channel} ${code}${error ? ' ERROR' : ''} ${text}`)
    .join('; ');
  const details = { ...channels, reply };
  switch (outcome) {
    case 'accepted': {
      const missedPhones = channels.CMAS !== 'disseminated' && isWrittenForPhones(alert);
      const fellShort = hasErrors || missedPhones || (!disseminated && alert.scope === 'Public');
      const isWhole = !hasErrors && CHANNELS.every((channel) => channels[channel] === 'disseminated');
      return { outcome: 'delivered', reason: isWhole ? undefined : summary, disseminated, fellShort, details };
    }
    case 'duplicate': {
      if (!mayHaveArrived)
        return { outcome: 'rejected', reason: `the identifier has been used before: ${summary}`, details };
      const reason = 'IPAWS has it (code 201) from an attempt whose reply was lost; what each channel did is unknown';
      return { outcome: 'delivered', reason, fellShort: true, details };
    }
    case 'refused':
      return { outcome: 'rejected', reason: summary, details, mayLackEarlier: isRefusedForReferences(result) };
    case 'unclear':
      return { outcome: 'unconfirmed', reason: summary, details };
  }
}

function isWrittenForPhones(alert: Alert): boolean {
  return alert.info.some(
    (info) => isMeantFor(alert, info, 'CMAS') && valuesNamed(info.parameter, 'CMAMtext').length > 0,
  );
}
