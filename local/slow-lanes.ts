// On AWS each function has instances of its own. Here all share one thread with the table, so work that comes in
// bursts and can wait gets a single connection to it, and a new alert is never behind more than one of its requests.
import { deliverHandler, type DeliverHandler } from '../functions/deliver.ts';
import { sweepHandler, type SweepHandler } from '../functions/sweep.ts';
import type { Gateway } from '../lib/gateway/gateway.ts';
import { openStore, type Store, type StoreSettings } from '../lib/store/store.ts';

export class SlowLanes {
  private readonly gateway: Gateway;
  private readonly settings: StoreSettings;
  private readonly stores: Store[] = [];

  constructor(gateway: Gateway, { table, ...rest }: StoreSettings) {
    this.gateway = gateway;
    this.settings = { ...rest, table: { ...table, aws: { ...table.aws, connections: 1 } } };
  }

  sweeper(): SweepHandler {
    return sweepHandler(this.open());
  }

  /** Slow only from a failed attempt until the next that succeeds. */
  worker(destination: string): DeliverHandler {
    const [slow, fast] = [deliverHandler(this.open()), deliverHandler(this.gateway)];
    return (event, context) => (this.gateway.store.health.hasJustFailed(destination) ? slow : fast)(event, context);
  }

  close(): void {
    for (const store of this.stores) store.close();
  }

  private open(): Gateway {
    const store = openStore(this.settings);
    this.stores.push(store);
    return { ...this.gateway, store: { ...store, health: this.gateway.store.health } };
  }
}
