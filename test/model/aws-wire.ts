// The wire between the real SDK clients and dynalite or fauxqs, on which requests are delayed and spoiled.
import { SECOND } from '../../lib/cap/time.ts';
import { CALL_LIMIT, clientConfig, type AwsSettings } from '../../lib/store/aws.ts';
import { keyOf, type Invocation } from './history.ts';
import { actionOf, isWrite, jsonReply, textOf, type AwsReply, type AwsRequest, type Handle } from './services.ts';
import type { Answer, Storm } from './storm.ts';

const { maxAttempts } = clientConfig({});
const retryToken = (count: number) => ({ getRetryCount: () => count, getRetryDelay: () => 0 });

/** Client settings by which the SDK sends through `handle`, signs nothing, and repeats a request without sleeping first. */
export function wiredTo(aws: AwsSettings, handle: Handle) {
  return {
    ...aws,
    cacheMiddleware: true,
    extensions: [{ configure: (client) => client.setHttpHandler({ handle }) }],
    signer: { sign: async (request) => request },
    retryStrategy: {
      acquireInitialRetryToken: async () => retryToken(0),
      async refreshRetryTokenForRetry(token, { errorType }) {
        const tries = token.getRetryCount() + 1;
        if (errorType === 'CLIENT_ERROR' || tries >= maxAttempts) throw new Error('no more tries');
        return retryToken(tries);
      },
      recordSuccess: () => undefined,
    },
  };
}

const FAULTS = ['fails before', 'fails after', 'outage', 'slow', 'lands late', 'stale index'] as const;
/** In each, the write takes effect and its reply is lost, so the SDK repeats it. */
const REPEATS = ['is repeated at once', 'is repeated at the time limit', 'is repeated, and lands late'] as const;
type Fault = (typeof FAULTS | typeof REPEATS)[number];

/** The SDK numbers its tries of one request, and gives them all one id. */
const tryOf = ({ headers }: AwsRequest) => Number(/attempt=(\d+)/.exec(headers['amz-sdk-request'])![1]);
const idOf = ({ headers }: AwsRequest) => headers['amz-sdk-invocation-id'];

/** For one invocation. `onQueued` is told of each message that fauxqs has taken. */
export function faultyWire(
  storm: Storm,
  by: Invocation,
  pass: Handle,
  onQueued: (body: string, delay: number) => void,
): Handle {
  const { timeline, random } = storm;
  // Single faults seldom outlast the SDK's own retries, so an outage fails several requests in a row.
  const outage = { left: 0, fault: 'fails before' as Fault };
  const toLandLate = new Set<string>();

  function faultFor(request: AwsRequest): Fault | undefined {
    if (toLandLate.delete(idOf(request))) return 'lands late';
    const fault = outage.left > 0 ? undefined : storm.strike('aws', FAULTS);
    if (fault === 'outage')
      Object.assign(outage, { left: random.pick([3, 3, 6, 9]), fault: random.pick(['fails before', 'fails after']) });
    if (outage.left-- > 0) return outage.fault;
    return fault ?? (isWrite(request) && tryOf(request) === 1 ? storm.strike('write', REPEATS) : undefined);
  }

  async function takeEffect(request: AwsRequest, fault?: Fault) {
    const reply = await pass(request);
    const action = actionOf(request);
    const input = JSON.parse(textOf(request));
    const { statusCode } = reply.response;
    if (action === 'SendMessage' && statusCode === 200) onQueued(input.MessageBody, input.DelaySeconds * SECOND);
    if (isWrite(request) && statusCode === 200) {
      const { pk, sk } = input.Item ?? input.Key ?? {};
      const [sent, kind, destination] = sk?.S.split('#') ?? [];
      if (kind === 'delivery') by.wrote[keyOf(`${pk.S.split('#')[1]}-${sent}`, destination)] ??= timeline.now;
      if (fault === 'lands late') by.wasCutOff = true;
    }
    timeline.note(`${by.label} ${action} ${subjectOf(storm, input)} ${statusCode} ${fault ?? ''}`);
    return fault === 'stale index' && input.IndexName ? jsonReply(200, { Items: [] }) : reply;
  }

  return (request) => {
    const fault = faultFor(request);
    if (fault) by.metFault = true;
    if (fault === 'is repeated, and lands late') toLandLate.add(idOf(request));
    const slowness = () => (fault === 'slow' ? random.between(0, CALL_LIMIT / 2) : storm.latency());

    return storm.request(by, slowness(), async (): Promise<Answer<AwsReply>> => {
      if (!fault || fault === 'slow' || fault === 'stale index') {
        const reply = await takeEffect(request, fault);
        return { after: slowness(), reply: () => reply };
      }
      if (tryOf(request) === maxAttempts) by.wasCutOff = true;
      if (fault === 'fails before') timeline.note(`${by.label} ${actionOf(request)} fails`);
      else if (fault !== 'lands late') await takeEffect(request, fault);
      else timeline.after(random.between(0, 3 * CALL_LIMIT), () => takeEffect(request, fault));
      const timesOut = fault === 'lands late' || fault === 'is repeated at the time limit';
      return {
        after: timesOut ? CALL_LIMIT : slowness(),
        reply: () => jsonReply(500, { __type: 'InternalServerError' }),
      };
    });
  };
}

/** Says briefly what a request is about, for the trace. */
function subjectOf({ history }: Storm, input) {
  const item = input.Item ?? input.Key;
  const key =
    item?.pk.S ??
    input.ExpressionAttributeValues?.[':pk']?.S ??
    input.MessageBody ??
    input.IndexName ??
    JSON.stringify(input.RequestItems);
  const messages = history.scenario.messages.filter(({ id }) => key.includes(id.slice(0, 24)));
  const about = messages.map(({ name }) => name).join() || key.slice(0, 48);
  const parts = [about, item?.sk.S.slice(17, 36), item?.state?.S, item?.why?.M.code.S];
  return [...parts, input.UpdateExpression?.match(/, #(\w+)/)?.[1]].filter(Boolean).join(' ');
}
