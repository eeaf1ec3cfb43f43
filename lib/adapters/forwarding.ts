// The CAP that goes with a payload.
import type { Change } from '../cap/finding.ts';
import type { Alert } from '../cap/model.ts';
import { readCap } from '../cap/read.ts';
import { formatReference, identityOf, parseReferences, type Reference } from '../cap/references.ts';
import { SIGNATURE_DROPPED, writeAlert, type Written } from '../cap/write.ts';
import type { Earlier, Message } from '../gateway/destination.ts';

/** The original, signature and all, if it is valid and `alert` is still the message's own; else CAP 1.2, written anew. */
export function capToForward(message: Message, alert: Alert): Written {
  if (alert === message.alert && message.original !== undefined) return { xml: message.original, alert, changes: [] };
  return rewritten(message, alert, '1.2');
}

/** With all that the rewriting itself changes: the message's repairs, and the loss of its signature. */
export function rewritten(message: Message, alert: Alert, version: '1.1' | '1.2'): Written {
  const written = writeAlert(alert, version);
  return {
    ...written,
    changes: [...message.repairs, ...written.changes, ...(message.signed ? [SIGNATURE_DROPPED] : [])],
  };
}

/** The alert with exactly these references. The very same object if it has them already. */
export function withReferences(alert: Alert, references: readonly Reference[]): { alert: Alert; changes: Change[] } {
  const [before, after] = [parseReferences(alert.references), references].map((list) => new Set(list.map(identityOf)));
  if (before?.size === after?.size && references.every((each) => before?.has(identityOf(each))))
    return { alert, changes: [] };
  const text = references.map(formatReference).join(' ');
  const message = `references is rewritten to name what this destination received: ${text}`;
  return { alert: { ...alert, references: text }, changes: [{ code: 'chain.references', message }] };
}

/** The earlier messages that a successor can act on. A Cancel may have ended only a part, so another may follow it. */
export function uncancelled<Payload>({ alert, earlier }: Message<Payload>): Earlier<Payload>[] {
  const isOver = alert.msgType !== 'Cancel' && earlier.some(({ msgType }) => msgType === 'Cancel');
  return earlier.filter(({ msgType, replaced }) => msgType !== 'Cancel' && !(replaced && isOver));
}

/** For a payload that holds CAP which we wrote. */
export function alertIn({ cap }: { cap: string }): Alert {
  const { alert } = readCap(cap).reading;
  if (!alert) throw new Error('the CAP that was prepared cannot be read back');
  return alert;
}
