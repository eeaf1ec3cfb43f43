// A worker's lock on one delivery. No other worker takes the delivery until the lease is given back or runs out.
import { SECOND } from '../../../cap/time.ts';
import type { DeliveryRecord } from '../../../store/delivery-record.ts';
import type { WakeUp } from '../../../store/queues.ts';
import type { Gateway } from '../../gateway.ts';
import { commit } from '../commit.ts';
import { isInFlight } from '../delivery.ts';
import type { DeliveryEvent } from '../events.ts';
import { freshDelivery } from '../short-path.ts';
import { transition } from '../transition.ts';

/** A lease is a send's time limit, with time to get ready before it and time to record it after. */
export const TIME_TO_PREPARE = 7 * SECOND;
export const TIME_TO_RECORD = 3 * SECOND;

export class Lease {
  private readonly gateway: Gateway;
  private stored: DeliveryRecord;
  private unsaved: DeliveryEvent[] = [];

  private constructor(gateway: Gateway, stored: DeliveryRecord) {
    this.gateway = gateway;
    this.stored = stored;
  }

  /** Gives nothing if the delivery is not due, or another worker has it. */
  static async take(gateway: Gateway, wakeUp: WakeUp): Promise<Lease | undefined> {
    const destination = gateway.destinations.get(wakeUp.destination);
    const now = gateway.now();
    // A destination that is asked first is asked in up to two steps. The lease is then renewed for the send.
    const calls = (destination?.confirm ? 2 : 1) * (destination?.timeoutSeconds ?? 0) * SECOND;
    const leased = await gateway.store.deliveries.lease(
      { ...wakeUp, ...freshDelivery(gateway, wakeUp) },
      now,
      now + TIME_TO_PREPARE + calls + TIME_TO_RECORD,
    );
    return leased && new Lease(gateway, leased);
  }

  /** The delivery, with all that has happened in this turn. */
  get delivery(): DeliveryRecord {
    return this.unsaved.reduce(transition, this.stored);
  }

  /** Keeps an event for the next save. */
  note(event: DeliveryEvent): void {
    this.unsaved.push({ ...event, isByLeaseHolder: true });
  }

  /** Others may write to a leased delivery, to flag it or to keep it longer. Gives nothing only if the lease was lost. */
  async save(event: DeliveryEvent): Promise<DeliveryRecord | undefined> {
    const events = [...this.unsaved, { ...event, isByLeaseHolder: true }];
    const saved = await commit(this.gateway, this.stored, events, ({ lease }) => lease?.id === this.stored.lease?.id);
    if (saved) [this.stored, this.unsaved] = [saved, []];
    return saved;
  }

  /** Saves the turn's last event, which gives the lease back. */
  async finish(event: DeliveryEvent): Promise<DeliveryRecord | undefined> {
    const saved = await this.save(event);
    if (saved) return saved;
    const { alertId, destination, payload, replaces, changes, details, expiresAt } = this.delivery;
    this.gateway.log.warn('lease lost', { alertId, destination, event: event.type });
    if (!('result' in event) || event.result.state !== 'delivered') return undefined;

    // Whoever took the delivery over knows that we may have sent it, but only we know that we did.
    const at = this.gateway.now();
    const prepared = { payload, replaces, changes, details, expiresAt, ...event.prepared };
    const isUnaware = (current: DeliveryRecord): boolean =>
      current.state !== 'delivered' && current.resends === this.stored.resends && !isInFlight(current, at);
    const current = await this.gateway.store.deliveries.read(alertId, destination);
    const confirmed: DeliveryEvent = { type: 'confirm', at, prepared, result: event.result, details: event.details };
    return current && isUnaware(current) ? commit(this.gateway, current, [confirmed], isUnaware) : undefined;
  }
}
