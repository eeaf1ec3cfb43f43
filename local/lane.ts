import { Slots } from '../lib/api/slots.ts';
import type { Gateway } from '../lib/gateway/gateway.ts';
import { openStore, type StoreSettings } from '../lib/store/store.ts';

/** One kind of work, with a limit on the requests that it has under way to the table and the queues. */
export class Lane {
  /** The gateway, with a store whose requests keep to this lane. */
  readonly gateway: Gateway;
  private readonly requests: Slots;
  private readonly waiting: (() => void)[] = [];
  private hasJustStartedOne = false;

  constructor(gateway: Gateway, settings: StoreSettings, width: () => number) {
    this.requests = new Slots(width);
    const store = openStore({
      ...settings,
      inTurn: (request) => this.requests.run(request).finally(() => this.lookAgainSoon()),
    });
    // Health remembers this process's last attempts, so all lanes share it.
    this.gateway = { ...gateway, store: { ...store, health: gateway.store.health } };
  }

  get isBusy(): boolean {
    return this.requests.inHand > 0 || this.waiting.length > 0;
  }

  /**
   * Resolves when the lane has room for another delivery, so that none spends its lease waiting for the table.
   * A delivery that waits for its destination makes no request, and so takes no room from the others.
   */
  room(): Promise<void> {
    return new Promise((start) => {
      this.waiting.push(start);
      this.startNext();
    });
  }

  /** For when the lane has become wider. */
  resume(): void {
    this.requests.startWaiting();
    this.startNext();
  }

  private startNext(): void {
    if (this.hasJustStartedOne || this.requests.isFull) return;
    const start = this.waiting.shift();
    if (!start) return;
    start();
    // The next must wait until this delivery has made its first request, or all would see the same room.
    this.hasJustStartedOne = true;
    setImmediate(() => {
      this.hasJustStartedOne = false;
      this.startNext();
    });
  }

  /** Not at once, so that the delivery whose request has ended makes its next before a new delivery starts. */
  private lookAgainSoon(): void {
    if (this.waiting.length > 0) setImmediate(() => this.startNext());
  }
}
