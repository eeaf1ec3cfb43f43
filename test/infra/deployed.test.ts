// The synthesised bundles, run with the template's environment and held to the template's roles.
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ScanCommand, UpdateItemCommand } from '@aws-sdk/client-dynamodb';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { alertIdOf } from '../../lib/store/keys.ts';
import { writeAlert, type Alert } from '../../lib/index.ts';
import { aCancel, anAlert, anArea, anUpdate, pair, xmlOf } from '../support/alerts.ts';
import { atom, linking } from '../support/feeds.ts';
import { need } from '../support/outside.ts';
import { cleanUp, ROOT } from '../support/process.ts';
import { needPython, PYTHON } from '../support/python.ts';
import { HOOK_SECRET } from '../support/receivers.ts';
import { deploy, DESTINATIONS, FEED_TOKEN, KEY } from './deploy.ts';
import { PARTNER_BUS, STATE_ACCOUNT } from './example.ts';
import { postEvent, sampleEvent, trigger } from './instance.ts';
import type { Json } from './template.ts';

let site: Awaited<ReturnType<typeof deploy>>;

async function request(method: string, rawPath: string, xml = '') {
  const event = postEvent(KEY, xml);
  event.requestContext.http.method = method;
  const reply = await site.run.api.invoke({ ...event, rawPath });
  return { ...reply, json: reply.headers['content-type'].includes('json') && JSON.parse(reply.body) };
}
const post = async (alert: Alert) => (await request('POST', '/v1/alerts', xmlOf(alert))).statusCode;
const drain = () => Promise.all(DESTINATIONS.map((name) => trigger(site.template, site.account, name, site.run[name])));
const received = (name: string) => site.receivers.eventsAt(name).map(({ data }) => data.id);
async function statesOf(alert: Alert) {
  const { deliveries } = (await request('GET', `/v1/alerts/${alertIdOf(alert)}`)).json;
  return Object.fromEntries(deliveries.map(({ destination, state }: Json) => [destination, state]));
}
/** Brings forward the times in one of the lists that the sweeper reads. */
async function makeDue(list: string) {
  const { dynamo, tableName: TableName } = site.account;
  const { Items = [] } = await dynamo.send(new ScanCommand({ TableName }));
  for (const { pk, sk } of Items.filter(({ timedList }) => timedList?.S?.startsWith(list))) {
    const change = { UpdateExpression: 'SET timedAt = :at', ExpressionAttributeValues: { ':at': { N: '1' } } };
    await dynamo.send(new UpdateItemCommand({ TableName, Key: { pk, sk }, ...change }));
  }
}

describe.for([
  { services: 'dynalite and fauxqs', onMoto: false },
  { services: 'moto', onMoto: true },
])('on $services', ({ onMoto }) => {
  const canRun = !onMoto || Boolean(PYTHON);
  beforeEach((context) => void (onMoto && needPython(context)));
  beforeAll(async () => {
    if (!canRun) return;
    site = await deploy({ onMoto });
    return () => site.close().then(cleanUp);
  }, 180_000);

  test('an alert goes from an API Gateway event to every kind of destination, and so does its Cancel', async () => {
    const alert = anAlert();
    expect(await post(alert)).toBe(202);
    await request('POST', `/v1/alerts/${alertIdOf(alert)}/deliveries/radio/release`);
    await drain();
    const everywhere = Object.fromEntries(DESTINATIONS.map((name) => [name, 'delivered']));
    expect(await statesOf(alert)).toEqual(everywhere);
    expect(
      site.account.calls.filter(({ caller, resource }) => caller === 'bus' && resource === PARTNER_BUS),
    ).toHaveLength(1);

    const cancel = aCancel(alert);
    expect(await post(cancel)).toBe(202);
    await drain();
    for (const name of ['partner', 'radio', 'cell']) expect(received(name)).toEqual([alert, cancel].map(alertIdOf));

    expect(await post(aCancel(alert, { msgType: 'Error', sender: 'desk@wxyz.example' }))).toBe(202);
    await drain();
  }, 180_000);

  test('a routine chain goes by way of the routine queue, and its Cancel by way of the urgent one', async () => {
    const before = site.account.calls.length;
    const alert = anAlert({ status: 'Test' });
    const update = anUpdate(alert, { status: 'Test' });
    const messages = [alert, update, aCancel([alert, update], { status: 'Test' })];
    for (const message of messages) await post(message).then(drain);
    const sends = site.account.calls.slice(before).filter(({ action }) => action === 'sqs:SendMessage');
    expect(sends.flatMap(({ resource }) => /\w+-partner$/.exec(resource) ?? [])).toEqual([
      'to-partner',
      'to-partner',
      'urg-partner',
    ]);
    expect(received('partner').slice(-3)).toEqual(messages.map(alertIdOf));
  });

  test('the functions run on the Node that the template names', async (context) => {
    need(context, Boolean(process.env.CAPGW_TEST_LAMBDA_NODE), "CAPGW_TEST_LAMBDA_NODE, the Node of Lambda's runtime");
    const { node } = await site.run.sweep.measure({});
    expect(`nodejs${/\d+/.exec(node)}.x`).toBe(site.template.lambda('sweep').Runtime);
  });

  test('the API function serves the console', async () => {
    const { statusCode, headers } = await request('GET', '/');
    expect([statusCode, headers['content-security-policy']]).toEqual([
      200,
      expect.stringContaining("default-src 'self'"),
    ]);
  });

  test('a large alert goes by way of S3 and comes back byte for byte', async () => {
    const derefUri = randomBytes(600_000).toString('base64');
    const alert = anAlert({
      status: 'Test',
      info: { resource: [{ resourceDesc: 'Map', mimeType: 'image/png', derefUri }] },
    });
    expect(await post(alert)).toBe(202);
    await drain();
    expect(site.receivers.eventsAt('partner').at(-1).data.alert.info[0].resource[0].derefUri === derefUri).toBe(true);
    const original = () => request('GET', `/v1/alerts/${alertIdOf(alert)}/cap`);
    expect(Buffer.from((await original()).body, 'base64').toString() === xmlOf(alert)).toBe(true);
  });

  test.each([
    [{ geocode: [pair('UGC', 'KYZ901')] }, true],
    [{ geocode: [pair('UGC', 'KYZ902')] }, false],
    [{ circle: ['37.77,-87.11 1'] }, true],
    [{ circle: ['40,-100 1'] }, false],
  ])('the API has the zone file and the county shapes, to route %j', async (place, goes) => {
    const alert = anAlert({ status: 'Test', info: { area: [{ ...anArea(), ...place }] } });
    const { deliveries } = (await request('POST', '/v1/preview', xmlOf(alert))).json;
    expect(deliveries.find(({ destination }: Json) => destination === 'bus').matched).toBe(goes);
  });

  test('the sweeper wakes a delivery whose destination was down', async () => {
    const alert = anAlert({ status: 'Test' });
    site.receivers.answer('partner', (response) => response.writeHead(503, { 'retry-after': '0' }).end());
    await post(alert);
    await drain();
    expect((await statesOf(alert)).partner).toBe('pending');
    site.receivers.answer('partner', 204);
    await makeDue('due');
    expect(await site.run.sweep.invoke({})).toMatchObject({ woken: 1, failed: 0 });
    await expect
      .poll(() => drain().then(() => statesOf(alert)), { timeout: 30_000 })
      .toMatchObject({ partner: 'delivered' });
  });

  test("each of the template's schedules runs, and polled alerts are delivered", async () => {
    const alert = anAlert({ sender: 'alerts@neighbour.example' });
    await fetch(`${site.dmOpen.url}/_sim/alerts`, { method: 'POST', body: writeAlert(alert, '1.1').xml });
    const listed = anAlert({ sender: 'alerts@news.example' });
    site.receivers.answer('feed', (response) => response.end(atom(linking(listed, '/listed'))));
    site.receivers.answer('listed', (response) => response.end(xmlOf(listed)));
    const results: Json = {};
    for (const { Target } of site.template.all('Scheduler::Schedule')) {
      const { name } = site.template.functions.find(({ ref }) => ref === Target.Arn);
      results[name] = await site.run[name].invoke(JSON.parse(Target.Input));
    }
    expect(Object.keys(results).sort()).toEqual([...DESTINATIONS, 'open', 'news', 'sweep'].sort());
    expect(DESTINATIONS.flatMap((name) => results[name]).length).toBeGreaterThanOrEqual(DESTINATIONS.length);
    expect(DESTINATIONS.flatMap((name) => results[name]).filter(({ level }) => level !== 'ok')).toEqual([]);
    await drain();
    expect(received('partner')).toEqual(expect.arrayContaining([alert, listed].map(alertIdOf)));
    expect(site.receivers.requestsTo('feed')[0].headers.authorization).toBe(`Bearer ${FEED_TOKEN}`);
  });

  test("an event on the bus is delivered, and another account's is set aside", async () => {
    const alert = anAlert({ sender: 'alerts@state.example', status: 'Test' });
    const event = { ...sampleEvent('bus-alert'), detail: { cap: xmlOf(alert) } };
    expect(await site.run.events.invoke({ ...event, account: '999999999999' })).toMatchObject({ outcome: 'set-aside' });
    expect(await site.run.events.invoke(event)).toMatchObject({ outcome: 'accepted' });
    await drain();
    expect(received('partner')).toContain(alertIdOf(alert));
    expect((await request('GET', '/v1/sources')).json.sources.at(-1).setAside).toHaveLength(1);
  });

  if (onMoto) {
    test("what is put on a bus passes a gateway's rule, and its function reads it as the same alert", async () => {
      // In an event's text, moto takes <source> for a placeholder of its own.
      const alert = anAlert({ sender: 'alerts@state.example', source: undefined });
      await post(alert);
      await drain();
      const heard = (await site.partnerBus!.heard()).filter(({ detail }) => detail.id === alertIdOf(alert));
      expect(heard).toMatchObject([{ source: 'cap-gateway', 'detail-type': 'cap.alert' }]);
      // There is only one account in moto.
      const event = { ...heard[0], account: STATE_ACCOUNT };
      expect(await site.run.events.invoke(event)).toMatchObject({ outcome: 'duplicate' });
    });
  }

  test('of a batch, only what is unreadable or meant for another destination is handed back', async () => {
    const [good] = sampleEvent('queue-wake-up').Records;
    const misplaced = { ...good, messageId: 'misplaced', body: good.body.replace('partner', 'radio') };
    const Records = [good, { ...good, messageId: 'unreadable', body: 'hello' }, misplaced];
    expect(await site.run.partner.invoke({ Records })).toEqual({
      batchItemFailures: [{ itemIdentifier: 'unreadable' }, { itemIdentifier: 'misplaced' }],
    });
  });

  const SAMPLES: Record<string, [string, object]> = {
    'api-post-alert': ['api', { statusCode: 202 }],
    'bus-alert': ['events', { outcome: 'accepted' }],
    'queue-wake-up': ['partner', { batchItemFailures: [] }],
    'schedule-check': ['partner', expect.arrayContaining([{ level: 'ok', subject: 'secret', message: 'readable' }])],
    'schedule-poll': ['open', { poll: { left: 0 } }],
    'schedule-sweep': ['sweep', { failed: 0 }],
  };

  test.each(readdirSync(join(ROOT, 'events')).filter((file) => file.endsWith('.json')))(
    'events/%s runs',
    async (file) => {
      const sample = file.replace('.json', '');
      const [name, result] = SAMPLES[sample];
      expect({ result: await site.run[name].invoke(sampleEvent(sample)) }).toMatchObject({ result });
    },
  );

  test('the sweeper removes the blobs whose time has come', async () => {
    await makeDue('blob');
    await site.run.sweep.invoke({});
    const blobs = (action: string) =>
      new Set(site.account.calls.flatMap((call) => (call.action === action ? call.resource : [])));
    expect(blobs('s3:PutObject').size).toBeGreaterThan(0);
    expect(blobs('s3:DeleteObject')).toEqual(blobs('s3:PutObject'));
  });

  describe('over all of that', () => {
    beforeAll(async () => {
      if (!canRun) return;
      // The outcomes that alarms wait for, and that nothing above has had.
      site.receivers.answer('partner', 422);
      await post(anAlert({ lasts: 180 }));
      await drain();
      expect((await request('GET', '/v1/destinations')).json.destinations).toHaveLength(DESTINATIONS.length);
      await site.stop();
    });

    test('its role allows every request that a function made', () => {
      const { calls } = site.account;
      expect(calls.filter(({ allowed }) => !allowed)).toEqual([]);
      expect(new Set(calls.map(({ caller }) => caller))).toEqual(new Set(Object.keys(site.run)));
    });

    test("no role allows a kind of request that no function made, beyond those of Lambda's own", () => {
      const granted = site.template.functions.flatMap(({ statements }) =>
        statements.flatMap(({ Action }: Json) => Action),
      );
      const unused = granted.filter((action) => !site.account.calls.some((call) => call.action === action));
      expect(new Set(unused)).toEqual(
        new Set([
          // This gateway has `retentionDays`, so it needs this only for alerts that were stored before that was set.
          'dynamodb:BatchWriteItem',
          'logs:CreateLogStream',
          'logs:PutLogEvents',
          'sqs:ReceiveMessage',
          'sqs:DeleteMessage',
          'sqs:GetQueueAttributes',
        ]),
      );
    });

    test('each secret was asked for once, and is in no log', () => {
      const asked = site.account.calls.flatMap(({ input }) => input.SecretId ?? []);
      expect(asked.sort()).toEqual(Object.keys(site.secrets).sort());
      const log = Object.values(site.run).flatMap(({ lines }) => lines);
      expect(log.join()).toContain('alert accepted');
      expect(
        log.filter((line) => [KEY, HOOK_SECRET, FEED_TOKEN, 'PRIVATE KEY'].some((secret) => line.includes(secret))),
      ).toEqual([]);
    });

    test("the metrics in the log are those that the template's alarms watch", () => {
      const nameOf = (namespace: string, metric: string, dimensions: string[]) =>
        [namespace, metric, ...dimensions.sort()].join(' ');
      const written = Object.values(site.run)
        .flatMap(({ lines }) => lines.filter((line) => line.startsWith('{"_aws"')).map((line) => JSON.parse(line)))
        .flatMap((line) =>
          line._aws.CloudWatchMetrics.flatMap(({ Namespace, Metrics, Dimensions }: Json) =>
            Dimensions.map((keys: string[]) =>
              nameOf(
                Namespace,
                Metrics[0].Name,
                keys.map((key) => `${key}=${line[key]}`),
              ),
            ),
          ),
        );
      const unwritten = site.template
        .all('CloudWatch::Alarm')
        .map((alarm) => alarm.Metrics?.at(-1).MetricStat.Metric ?? alarm)
        .filter(({ Namespace, Dimensions }) => Namespace === 'CapGateway' && Dimensions)
        .filter(({ Namespace, MetricName, Dimensions }) => {
          const dimensions = Dimensions.map(({ Name, Value }: Json) => `${Name}=${Value}`);
          return !written.includes(nameOf(Namespace, MetricName, dimensions));
        });
      // No delivery here has ended in these ways. They are written, and watched, as FellShort is.
      expect(unwritten.map(({ MetricName }) => MetricName)).toEqual(['Failed', 'Unconfirmed']);
    });
  });
});
