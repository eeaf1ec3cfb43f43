// Plays Lambda for one run: calls the real handlers, and hands them their queues' messages, none too reliably.
import type { APIGatewayProxyEventV2, SQSRecord } from 'aws-lambda';
import { apiHandler } from '../../functions/api.ts';
import { deliverHandler } from '../../functions/deliver.ts';
import { pollHandler } from '../../functions/poll.ts';
import { createDestination, createSource } from '../../lib/adapters/registry.ts';
import { SECOND } from '../../lib/cap/time.ts';
import type { Gateway } from '../../lib/gateway/gateway.ts';
import { QUEUE } from '../../lib/store/definition.ts';
import { Health } from '../../lib/store/health.ts';
import { lambdaContext } from '../../local/lambda-context.ts';
import { faultyWire } from './aws-wire.ts';
import { faultyBlobs } from './blobs.ts';
import type { Invocation } from './history.ts';
import type { Message } from './messages.ts';
import type { Sabotage } from './sabotage.ts';
import type { Storm } from './storm.ts';
import type { Container, World } from './world.ts';

/** Is given nothing if the handler threw or was stopped. */
type Then<Result> = (result: Result | undefined, by: Invocation) => unknown;

interface Reply {
  statusCode: number;
  body: string;
  isBase64Encoded?: boolean;
}

interface Queued {
  body: string;
  receives: number;
}

/** A lease lasts 25 s. An invocation that takes this long may have seen its own run out, by some clock. */
const NEARLY_A_LEASE = 20 * SECOND;

export type Lambda = Awaited<ReturnType<typeof playLambda>>;

export async function playLambda(world: World, storm: Storm, sabotage?: Sabotage) {
  const { timeline, random, history } = storm;
  const { scenario } = history;
  const { receivers, feed, readSecret, keyring } = world;
  const config = world.configOf(scenario);
  const destinations = await Promise.all(config.destinations.map((each) => createDestination(each, readSecret)));
  const source = await createSource(config.sources[0], readSecret);
  const blobs = new Map<string, Uint8Array>();
  const context = () => lambdaContext('model', QUEUE.visibilitySeconds);
  let running: { by: Invocation; container: Container }[] = [];
  let count = 0;
  // A container remembers each destination's health between invocations, but must not between runs.
  const healths = new Map<Container, Health>();

  async function invoke<Result>(
    name: string,
    call: (gateway: Gateway, by: Invocation, container: Container) => Promise<Result>,
    then: Then<Result>,
  ) {
    running = running.filter(({ by }) => !by.hasReturned || by.waitingFor > 0);
    const container = await world.containerOtherThan(running.map((each) => each.container));
    const by: Invocation = {
      label: `${name}#${++count}`,
      startedAt: timeline.now,
      skew: random.between(-scenario.skew, scenario.skew),
      ...{ metFault: false, wasCutOff: false, isStopped: false, wrote: {}, waitingFor: 0, hasReturned: false },
    };
    running.push({ by, container });
    container.handle = faultyWire(storm, by, world.pass, enqueue);
    container.blobs = faultyBlobs(storm, by, blobs);
    if (by.skew !== 0) timeline.note(`${by.label} has a clock that is off by ${by.skew} ms`);
    const { store } = container.gateway;
    if (!healths.has(container)) healths.set(container, new Health(store.health['table']));
    const gateway: Gateway = {
      ...container.gateway,
      store: { ...store, health: healths.get(container)! },
      destinations: new Map(destinations.map((each) => [each.name, receivers.reached(storm, by, each)])),
      retentionDays: scenario.retentionDays,
      sweepSeconds: 60,
      now: () => timeline.now + by.skew,
      random: random.next,
    };
    void call(sabotage ? sabotage(gateway, by) : gateway, by, container)
      .catch(() => undefined)
      .then((result) => {
        by.hasReturned = true;
        by.wasCutOff ||= timeline.now - by.startedAt > NEARLY_A_LEASE;
        timeline.after(0, () => then(by.isStopped ? undefined : result, by));
      });
  }

  const visible = new Map(destinations.map(({ name }) => [name as string, [] as Queued[]]));

  function enqueue(body: string, delay: number) {
    const fault = storm.strike('queue', ['loses', 'repeats', 'repeats', 'holds back']);
    if (fault) timeline.note(`the queue ${fault} the next`);
    if (JSON.parse(body).probe) storm.count('probes');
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
        history.workers.push(by);
        const failed = result?.batchItemFailures.map(({ itemIdentifier }) => batch[Number(itemIdentifier)]) ?? batch;
        for (const { body, receives } of failed.filter((each) => each.receives + 1 < QUEUE.maxReceives))
          show({ body, receives: receives + 1 }, QUEUE.visibilitySeconds * SECOND);
      },
    );
  }

  return {
    blobs,
    /** Whether some handler is neither done nor waiting for the outside. */
    isWorking: () => running.some(({ by }) => !by.hasReturned && by.waitingFor === 0),
    sweep: (then: Then<{ routed: number; woken: number }>) =>
      invoke('sweep', (gateway, _, container) => container.sweep(gateway, context()), then),
    /** Gives what the feed listed, if the poll read it all and says that it has left nothing. */
    poll(then: Then<Message[]>) {
      let listed: Message[] | undefined;
      const poll = async (gateway: Gateway, by: Invocation) => {
        const sources = new Map([[source.name, feed.reached(storm, by, source, (messages) => (listed = messages))]]);
        const polled = await pollHandler({ ...gateway, sources })({ source: source.name, only: 'poll' }, context());
        return polled.poll?.left === 0 ? listed : undefined;
      };
      return invoke('poll', poll, then);
    },
    request(route: string, client: string, body: string, then: Then<Reply>) {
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
