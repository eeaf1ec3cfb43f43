// The wire between the real SDK clients and dynalite or fauxqs, on which requests are delayed and spoiled.
import { SECOND } from '../../lib/cap/time.ts';
import { CALL_LIMIT, clientConfig, type AwsSettings } from '../../lib/store/aws.ts';
import type { Invocation } from './history.ts';
import { textOf, type AwsReply, type AwsRequest, type Handle } from './services.ts';
import type { Answer, Storm } from './storm.ts';

const retryToken = (count: number) => ({ getRetryCount: () => count, getRetryDelay: () => 0 });

/** Client settings by which the SDK sends through `handle`, signs nothing, and repeats a request without sleeping first. */
export function wiredTo(aws: AwsSettings, handle: Handle) {
  const { maxAttempts } = clientConfig(aws);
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

const jsonReply = (statusCode: number, body: object): AwsReply => ({
  response: { statusCode, headers: {}, body: Buffer.from(JSON.stringify(body)) },
});

const FAULTS = ['fails before', 'fails after', 'outage', 'slow', 'lands late', 'stale index'] as const;

/** For one invocation. `onQueued` is told of each message that fauxqs has taken. */
export function faultyWire(
  storm: Storm,
  by: Invocation,
  pass: Handle,
  onQueued: (body: string, delay: number) => void,
): Handle {
  const { timeline, random } = storm;
  // Single faults seldom outlast the SDK's own retries, so an outage fails several requests in a row.
  const outage = { left: 0, fault: 'fails before' as 'fails before' | 'fails after' };

  async function takeEffect(request: AwsRequest, fault = '') {
    const reply = await pass(request);
    const action = request.headers['x-amz-target'].split('.')[1];
    const input = JSON.parse(textOf(request));
    const { statusCode } = reply.response;
    if (action === 'SendMessage' && statusCode === 200) onQueued(input.MessageBody, input.DelaySeconds * SECOND);
    timeline.note(`${by.label} ${action} ${subjectOf(storm, input)} ${statusCode} ${fault}`);
    return fault === 'stale index' && input.IndexName ? jsonReply(200, { Items: [] }) : reply;
  }

  return (request) => {
    let fault = outage.left > 0 ? undefined : storm.strike('aws', FAULTS);
    if (fault === 'outage')
      Object.assign(outage, { left: random.pick([3, 3, 6, 9]), fault: random.pick(['fails before', 'fails after']) });
    if (outage.left-- > 0) fault = outage.fault;
    if (fault) by.isDisturbed = true;
    const slowness = () => (fault === 'slow' ? random.between(0, CALL_LIMIT / 2) : storm.latency());

    return storm.request(by, slowness(), async (): Promise<Answer<AwsReply>> => {
      const failure = { after: slowness(), reply: () => jsonReply(500, { __type: 'InternalServerError' }) };
      if (fault === 'fails before') {
        timeline.note(`${by.label} request fails`);
        return failure;
      }
      if (fault === 'lands late') {
        timeline.after(random.between(0, 3 * CALL_LIMIT), () => takeEffect(request, fault));
        return { ...failure, after: CALL_LIMIT };
      }
      const reply = await takeEffect(request, fault);
      return fault === 'fails after' ? failure : { after: slowness(), reply: () => reply };
    });
  };
}

/** Says briefly what a request is about, for the trace. */
function subjectOf({ history }: Storm, input) {
  const item = input.Item ?? input.Key;
  const key = item?.pk.S ?? input.ExpressionAttributeValues?.[':pk']?.S ?? input.MessageBody ?? input.IndexName ?? '';
  const message = history.scenario.messages.find(({ id }) => key.includes(id.slice(0, 24)));
  const parts = [message?.name ?? key.slice(0, 20), item?.sk.S.slice(17, 36), item?.state?.S, item?.reason?.S];
  return [...parts, input.UpdateExpression?.match(/, #(\w+)/)?.[1]].filter(Boolean).join(' ');
}
