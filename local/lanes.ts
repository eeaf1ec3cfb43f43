// On AWS each function has instances of its own. Here all share one thread with the table and the queues, so every
// request that is under way slows every other. Each kind of work therefore has a lane, which limits its requests.
import type { Server } from 'node:net';
import { setImmediate as nextTurnOfLoop } from 'node:timers/promises';
import type { SQSBatchResponse } from 'aws-lambda';
import { deliverHandler, type DeliverHandler } from '../functions/deliver.ts';
import { AdmissionGate } from '../lib/api/admission-gate.ts';
import type { Gateway } from '../lib/gateway/gateway.ts';
import { endHeldForRemoved } from '../lib/gateway/sweeping/removed-destinations.ts';
import { sweep, type Swept } from '../lib/gateway/sweeping/sweep.ts';
import { QUEUE } from '../lib/store/definition.ts';
import type { StoreSettings } from '../lib/store/store.ts';
import { lambdaContext } from './lambda-context.ts';
import { Lane } from './lane.ts';
import type { Consumer } from './triggers.ts';

/** Requests at once. More would finish no sooner, and would make each slower. */
export const WIDTH = { urgent: 16, routine: 8 };

/** A long sweep takes no more work after this, since the next sweep's probes and urgent retries wait for its end. */
const SWEEP_MILLISECONDS = 15_000;

type Priority = keyof typeof WIDTH;

export class Lanes {
  readonly gate: AdmissionGate;
  private readonly gateway: Gateway;
  private readonly all: Lane[] = [];
  private readonly deliveries: Record<Priority, { healthy: Lane; failing: Lane }>;
  private readonly sweeping: Lane;
  private hasLookedForRemoved = false;
  private newConnections = 0;

  constructor(gateway: Gateway, settings: StoreSettings) {
    const open = (width: () => number): Lane => {
      const lane = new Lane(gateway, settings, width);
      this.all.push(lane);
      return lane;
    };
    const urgentPosts = open(() => WIDTH.urgent);
    // A statewide warning is queued for every destination before its first deliveries take most of the thread.
    const urgentDeliveries = open(() => (urgentPosts.isBusy ? WIDTH.urgent / 4 : WIDTH.urgent));
    const yielding = (width: () => number): Lane => open(() => (this.newConnections > 0 ? 0 : width()));
    // Routine work slows down for urgent work, but does not stop.
    const routine = (): Lane => yielding(() => (urgentPosts.isBusy || urgentDeliveries.isBusy ? 1 : WIDTH.routine));
    // For work that comes in bursts and can wait.
    const slow = (): Lane => yielding(() => 1);

    this.gateway = gateway;
    this.gate = new AdmissionGate({ urgent: urgentPosts.gateway.store, routine: routine().gateway.store });
    this.sweeping = slow();
    this.deliveries = {
      urgent: { healthy: urgentDeliveries, failing: slow() },
      routine: { healthy: routine(), failing: slow() },
    };
  }

  /**
   * Node accepts one connection in each turn of its event loop, so in a flood a warning could wait unread behind
   * hundreds. Work that can wait therefore pauses until the server has accepted them all.
   */
  giveWayTo(server: Server): void {
    server.on('connection', () => {
      this.newConnections++;
      void (async () => {
        // To the end of the next turn, by when any further connection has been accepted.
        await nextTurnOfLoop();
        await nextTurnOfLoop();
        if (--this.newConnections === 0) for (const lane of this.all) lane.resume();
      })();
    });
  }

  /** For one of a destination's two queues. The destination counts as failing until an attempt succeeds again. */
  worker(destination: string, priority: Priority): Consumer {
    const withHandler = (lane: Lane): [Lane, DeliverHandler] => [lane, deliverHandler(lane.gateway)];
    const healthy = withHandler(this.deliveries[priority].healthy);
    const failing = withHandler(this.deliveries[priority].failing);
    // Only the first of a queue's messages waits in the lane, so destinations take turns however long their backlogs.
    let line: Promise<unknown> = Promise.resolve();
    const nextTurn = async (): Promise<DeliverHandler> => {
      const [lane, handler] = this.gateway.store.health.hasJustFailed(destination) ? failing : healthy;
      await lane.room();
      return handler;
    };
    const deliver: DeliverHandler = async ({ Records }) => {
      const results = Records.map(async (record): Promise<SQSBatchResponse> => {
        const turn = line.then(nextTurn);
        line = turn;
        const handler = await turn;
        return handler({ Records: [record] }, lambdaContext('deliver', QUEUE.visibilitySeconds));
      });
      return { batchItemFailures: (await Promise.all(results)).flatMap((each) => each.batchItemFailures) };
    };
    return Object.assign(deliver, { caughtUp: () => line });
  }

  /** Not through the sweep function, which at its time limit throws and leaves its work running beside the next sweep. */
  async sweep(): Promise<Swept> {
    const { gateway } = this.sweeping;
    const swept = await sweep(gateway, AbortSignal.timeout(SWEEP_MILLISECONDS));
    if (!this.hasLookedForRemoved) await endHeldForRemoved(gateway);
    this.hasLookedForRemoved = true;
    return swept;
  }

  close(): void {
    for (const { gateway } of this.all) gateway.store.close();
  }
}
