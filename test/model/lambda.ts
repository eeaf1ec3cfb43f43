// Plays Lambda for one run: calls the real handlers, and hands them their queues' messages, none too reliably.
import type { APIGatewayProxyEventV2, SQSRecord } from 'aws-lambda';
import { apiHandler } from '../../functions/api.ts';
import { deliverHandler } from '../../functions/deliver.ts';
import { sweepHandler } from '../../functions/sweep.ts';
import { createDestination } from '../../lib/adapters/registry.ts';
import { SECOND } from '../../lib/cap/time.ts';
import type { Gateway } from '../../lib/gateway/gateway.ts';
import { QUEUE } from '../../lib/store/definition.ts';
import { Health } from '../../lib/store/health.ts';
import { lambdaContext } from '../../local/lambda-context.ts';
import { faultyWire } from './aws-wire.ts';
import type { Invocation } from './history.ts';
import type { Sabotage } from './sabotage.ts';
import type { Storm } from './storm.ts';
import type { Container, World } from './world.ts';

/** Is given nothing if the handler threw or was stopped. */
type Then<Result> = (result: Result | undefined, by: Invocation) => unknown;

interface Queued {
  body: string;
  receives: number;
}

export async function playLambda(world: World, storm: Storm, sabotage?: Sabotage) {
  const { timeline, random, history } = storm;
  const { receivers, readSecret, keyring } = world;
  const destinations = await Promise.all(
    world.configOf(history.scenario).destinations.map((each) => createDestination(each, readSecret)),
  );
  const context = () => lambdaContext('model', QUEUE.visibilitySeconds);
  let running: { by: Invocation; container: Container }[] = [];
  let count = 0;

  async function invoke<Result>(name: string, call: (gateway: Gateway) => Promise<Result>, then: Then<Result>) {
    running = running.filter(({ by }) => !by.hasReturned || by.waitingFor > 0);
    const container = await world.containerOtherThan(running.map((each) => each.container));
    const by: Invocation = {
      label: `${name}#${++count}`,
      startedAt: timeline.now,
      ...{ isDisturbed: false, isStopped: false, waitingFor: 0, hasReturned: false },
    };
    running.push({ by, container });
    container.handle = faultyWire(storm, by, world.pass, enqueue);
    const { store } = container.gateway;
    const gateway: Gateway = {
      ...container.gateway,
      // It remembers when it last wrote, which must not carry over from another run.
      store: { ...store, health: new Health(store.health['table']) },
      destinations: new Map(destinations.map((each) => [each.name, receivers.reached(storm, by, each)])),
      now: () => timeline.now,
      random: random.next,
    };
    void call(sabotage ? sabotage(gateway) : gateway)
      .catch(() => undefined)
      .then((result) => {
        by.hasReturned = true;
        timeline.after(0, () => then(by.isStopped ? undefined : result, by));
      });
  }

  const visible = new Map(destinations.map(({ name }) => [name as string, [] as Queued[]]));

  function enqueue(body: string, delay: number) {
    const fault = storm.strike('queue', ['loses', 'repeats', 'repeats', 'holds back']);
    if (fault) timeline.note(`the queue ${fault} the next`);
    const queued = { body, receives: 0 };
    if (fault !== 'loses') show(queued, delay + (fault === 'holds back' ? random.between(0, 30 * SECOND) : 0));
    if (fault === 'repeats') show(queued, delay + random.between(0, random.pick([20, 300, 15 * SECOND])));
  }

  function show(queued: Queued, delay: number) {
    const { destination } = JSON.parse(queued.body);
    timeline.after(delay, () => {
      visible.get(destination)!.push(queued);
      timeline.after(storm.latency(), () => consume(destination));
    });
  }

  async function consume(destination: string) {
    const batch = visible.get(destination)!.splice(0, QUEUE.batchSize);
    if (batch.length === 0) return;
    const Records = batch.map(({ body }, index) => ({ messageId: String(index), body }) as SQSRecord);
    await invoke(
      destination,
      (gateway) => deliverHandler(gateway)({ Records }, context()),
      (result, by) => {
        const alertIds = batch.map(({ body }) => JSON.parse(body).alertId);
        if (by.isDisturbed) history.disturbed.push(...alertIds.map((alertId) => ({ alertId, destination })));
        const failed = result?.batchItemFailures.map(({ itemIdentifier }) => batch[Number(itemIdentifier)]) ?? batch;
        for (const { body, receives } of failed.filter((each) => each.receives + 1 < QUEUE.maxReceives))
          show({ body, receives: receives + 1 }, QUEUE.visibilitySeconds * SECOND);
      },
    );
  }

  return {
    /** Whether some handler is neither done nor waiting for the outside. */
    isWorking: () => running.some(({ by }) => !by.hasReturned && by.waitingFor === 0),
    sweep: (then: Then<{ routed: number; woken: number }>) =>
      invoke('sweep', (gateway) => sweepHandler(gateway)({}, context()), then),
    request(route: string, client: string, body: string, then: Then<{ statusCode: number; body: string }>) {
      const [method, path] = route.split(' ');
      const event = {
        ...{ rawPath: path, rawQueryString: '', body, isBase64Encoded: false },
        headers: { authorization: `Bearer key-of-${client}` },
        requestContext: { requestId: 'model', domainName: '127.0.0.1', http: { method, path } },
      } as unknown as APIGatewayProxyEventV2;
      return invoke('api', (gateway) => apiHandler(gateway, async () => keyring)(event, context()), then);
    },
  };
}
