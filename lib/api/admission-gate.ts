// Bounds the posts that one process has in hand. A Lambda instance takes one request at a time, and needs no gate.
import { shorten } from '../cap/finding.ts';
import type { Gateway } from '../gateway/gateway.ts';
import { admit, type Admission } from '../gateway/ingest/admit.ts';
import type { Submission } from '../gateway/ingest/validate.ts';
import { isUrgent } from '../gateway/urgency.ts';
import type { Store } from '../store/store.ts';
import { Problem } from './problem.ts';
import { Slots } from './slots.ts';

/** Of urgent posts, and again of routine posts. */
const STORED_AT_ONCE = 16;
/** Being stored or waiting. It leaves room for an ordinary burst, and keeps the last one's wait to seconds. */
export const MOST_ROUTINE_POSTS = 64;
const RETRY_AFTER_SECONDS = 2;

type Priority = 'urgent' | 'routine';

export class AdmissionGate {
  private readonly stores: Record<Priority, Store>;
  private readonly slots = { urgent: new Slots(() => STORED_AT_ONCE), routine: new Slots(() => STORED_AT_ONCE) };

  /** Urgent posts have a store of their own, so that their requests never wait behind those of routine posts. */
  constructor(stores: Record<Priority, Store>) {
    this.stores = stores;
  }

  /** Admits an alert in its turn. Throws a 503 for a routine alert when too many wait, and never for an urgent one. */
  async admit(gateway: Gateway, submission: Submission): Promise<Admission> {
    const document = gateway.read(submission.bytes, submission.charset);
    // Spares `admit` from parsing the same bytes again.
    const read: Gateway['read'] = (bytes, charset) =>
      bytes === submission.bytes ? document : gateway.read(bytes, charset);
    // Refusing an unusable document takes no request, so it need not wait.
    if (!document.reading.usable) return admit({ ...gateway, read }, submission);

    const { alert } = document.reading;
    const priority = isUrgent(alert) ? 'urgent' : 'routine';
    if (priority === 'routine' && this.slots.routine.inHand >= MOST_ROUTINE_POSTS) {
      const identifier = shorten(alert.identifier, 200);
      gateway.log.warn('too busy for a routine alert', { from: submission.origin.name, identifier });
      const detail = `the gateway is busy, and has not stored this routine alert; send it again in ${RETRY_AFTER_SECONDS} s`;
      throw new Problem(503, detail, {}, { 'retry-after': String(RETRY_AFTER_SECONDS) });
    }
    return this.slots[priority].run(() => admit({ ...gateway, read, store: this.stores[priority] }, submission));
  }
}
