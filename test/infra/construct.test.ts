import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CfnWaitConditionHandle, Tags, Validations, type App } from 'aws-cdk-lib';
import { Certificate } from 'aws-cdk-lib/aws-certificatemanager';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { AwsSolutionsChecks } from 'cdk-nag';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseConfig } from '../../lib/config/schema.ts';
import { QUEUE, tableDefinition, TTL_ATTRIBUTE } from '../../lib/store/definition.ts';
import { cleanUp, ROOT, scratchFolder } from '../support/process.ts';
import { cfnLint, needPython } from '../support/python.ts';
import { exampleConfig, hook, PARTNER_BUS, STATE_ACCOUNT, ZONES } from './example.ts';
import { allows, arnOf, define, readTemplate, type Json, type Template } from './template.ts';

const configFolder = scratchFolder();
writeFileSync(join(configFolder, 'cog.crt'), Buffer.from('\ufeffa certificate\r\n', 'utf16le'));
writeFileSync(join(configFolder, 'zones.txt'), ZONES);
afterAll(cleanUp);
vi.stubEnv('CDK_VALIDATION', 'true');

const secretArn = (name: string) => arnOf('secretsmanager', `secret:${name}-Ab12Cd`);
const namesIn = (items: Json[]) => items.map(({ name }) => name);
const whoMay = ({ functions }: Template, action: string, resource: string) =>
  namesIn(functions.filter((lambda) => allows(lambda, action, resource)));

function warningsOf(app: App) {
  const { messages } = app.synth().getStackByName('Example');
  return messages.filter(({ level }) => level !== 'info').map(({ entry }) => entry.data);
}

function synthesise(props: Parameters<typeof define>[1]) {
  const outdir = scratchFolder();
  const { app } = define(outdir, props);
  const nag = new AwsSolutionsChecks(app);
  Validations.of(app).addPlugins(nag);
  const warnings = warningsOf(app);
  return { ...readTemplate(outdir), app, nag, warnings };
}

describe('a gateway with one of everything', () => {
  let template: ReturnType<typeof synthesise>;
  const only = (type: string) => template.all(type)[0];
  beforeAll(() => {
    template = synthesise((stack) => ({
      // Parsed already, as loadConfig gives it.
      config: parseConfig(exampleConfig()),
      configFolder,
      domain: {
        name: 'alerts.ema.example',
        certificate: Certificate.fromCertificateArn(stack, 'Certificate', arnOf('acm', 'certificate/example')),
        trustStore: { bucket: Bucket.fromBucketName(stack, 'Trust', 'example-trust'), key: 'authorities.pem' },
      },
    }));
  }, 180_000);

  test("passes cdk-nag's AwsSolutions pack, which does object to a careless bucket beside it", () => {
    expect(template.nag.validateScope(template.app).violations).toEqual([]);
    expect(template.warnings).toEqual([]);
    const { app, stack } = define(scratchFolder(), { config: { clients: [], destinations: [] } });
    new Bucket(stack, 'Careless');
    const { violations } = new AwsSolutionsChecks(app).validateScope(app);
    expect(violations.map(({ ruleName }) => ruleName)).toEqual(['AwsSolutions-S1', 'AwsSolutions-S10']);
  });

  test('passes cfn-lint, which does object to a time limit that Lambda would refuse', (context) => {
    needPython(context);
    // The CDK writes a DependsOn even where a reference implies it.
    const findingsIn = (text: string) => cfnLint(text).filter(({ rule }) => rule !== 'W3005');
    expect(findingsIn(template.text)).toEqual([]);
    const spoilt = template.text.replace(/"Timeout": \d+/, '"Timeout": 901');
    expect(findingsIn(spoilt)[0].message).toBe('901 is greater than the maximum of 900');
  });

  test("has no wildcard in a role but that for the bucket's objects", () => {
    const granted = template.functions.flatMap(({ statements }) =>
      statements.flatMap((each: Json) => [each.Action, each.Resource].flat()),
    );
    const wild = granted.filter((text) => text.includes('*'));
    expect(new Set(wild)).toEqual(new Set([`arn:aws:s3:::${only('S3::Bucket').ref}/*`]));
  });

  test.each(
    Object.entries({
      eoc: 'api',
      hook: 'partner',
      'hook-radio': 'radio',
      'hook-cell': 'cell',
      nws: 'nws',
      ipaws: 'fema',
      open: 'open',
      feed: 'news',
    }),
  )('lets the secret %s be read by %s alone', (secret, name) => {
    expect(whoMay(template, 'secretsmanager:GetSecretValue', secretArn(`example/${secret}`))).toEqual([name]);
  });

  test.each(['-to-fema', '-urg-fema'])('lets no other destination reach the queue %s, and needs TLS there', (end) => {
    const queue = template.all('SQS::Queue').find(({ ref }) => ref.endsWith(end));
    expect(queue.RedrivePolicy.deadLetterTargetArn).toMatch(/-dead-fema$/);
    const { PolicyDocument } = template.all('SQS::QueuePolicy').find(({ Queues }) => Queues.includes(queue.ref));
    expect(PolicyDocument.Statement).toContainEqual({
      ...{ Effect: 'Deny', Principal: { AWS: '*' }, Action: 'sqs:*', Resource: arnOf('sqs', queue.ref) },
      Condition: { Bool: { 'aws:SecureTransport': 'false' } },
    });
    expect(whoMay(template, 'sqs:ReceiveMessage', arnOf('sqs', queue.ref))).toEqual(['fema']);
    expect(whoMay(template, 'sqs:SendMessage', arnOf('sqs', queue.ref))).toEqual([
      'fema',
      'sweep',
      'api',
      'events',
      'open',
      'news',
    ]);
  });

  test('lets a destination reach its own bus alone, and only the sweeper remove a blob', () => {
    expect(whoMay(template, 'events:PutEvents', PARTNER_BUS)).toEqual(['bus']);
    expect(whoMay(template, 'events:PutEvents', `${PARTNER_BUS}-2`)).toEqual([]);
    expect(whoMay(template, 's3:DeleteObject', `arn:aws:s3:::${only('S3::Bucket').ref}/a`)).toEqual(['sweep']);
  });

  test('gives each function only its own part of the configuration, as one machine would read it', () => {
    const whole = parseConfig(exampleConfig());
    const { settings } = template.lambda('fema');
    expect(settings).toEqual({
      config: { ...whole, clients: [], sources: [], destinations: [whole.destinations[3]] },
      files: { 'cog.crt': 'a certificate' },
    });
    expect(template.lambda('api').settings).toEqual({
      config: { ...whole, clients: [whole.clients[0]] },
      files: { 'zones.txt': ZONES },
    });
    expect(template.lambda('events').settings.config).toEqual({ ...whole, clients: [whole.clients[1]], sources: [] });
    expect(template.lambda('sweep').settings.config).toEqual({ ...whole, clients: [], sources: [] });
  });

  test('runs on Node 24 and arm64, and ships the SOAP client only where it may be used', () => {
    for (const lambda of template.functions)
      expect(lambda).toMatchObject({ Runtime: 'nodejs24.x', Architectures: ['arm64'] });
    const hasSoap = (name: string) =>
      readdirSync(template.lambda(name).folder).some((file) => file.startsWith('soap-'));
    expect(['api', 'sweep', 'events', 'nws', 'open'].filter(hasSoap)).toEqual(['nws', 'open']);
  });

  test('has the table that one machine has, and keeps it and the blobs', () => {
    const { KeySchema, GlobalSecondaryIndexes, BillingMode, AttributeDefinitions } = tableDefinition('');
    expect(only('DynamoDB::Table')).toMatchObject({
      ...{ KeySchema, GlobalSecondaryIndexes, BillingMode, DeletionPolicy: 'Retain' },
      PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
      TimeToLiveSpecification: { AttributeName: TTL_ATTRIBUTE, Enabled: true },
    });
    expect(new Set(only('DynamoDB::Table').AttributeDefinitions)).toEqual(new Set(AttributeDefinitions));
    expect(only('S3::Bucket').DeletionPolicy).toBe('Retain');
    expect(JSON.stringify(only('S3::Bucket').LifecycleConfiguration)).not.toContain('ExpirationInDays');
  });

  test("fits each queue to its function's time limit", () => {
    const triggers = template.all('Lambda::EventSourceMapping');
    expect(triggers).toHaveLength(2 * 6);
    for (const trigger of triggers) {
      const { Timeout, settings } = template.functions.find(({ ref }) => ref === trigger.FunctionName);
      const queue = template.all('SQS::Queue').find(({ ref }) => arnOf('sqs', ref) === trigger.EventSourceArn);
      expect(Timeout).toBeGreaterThan(3 * settings.config.destinations[0].timeoutSeconds);
      expect(queue).toMatchObject({
        VisibilityTimeout: 6 * Timeout,
        SqsManagedSseEnabled: true,
        RedrivePolicy: { maxReceiveCount: QUEUE.maxReceives },
      });
      expect(trigger).toMatchObject({
        FunctionResponseTypes: ['ReportBatchItemFailures'],
        ScalingConfig: { MaximumConcurrency: 5 },
      });
    }
  });

  test('tells the sweeper of a new destination before any function that routes', () => {
    for (const name of ['api', 'events', 'open'])
      expect(template.lambda(name).DependsOn).toContain(template.lambda('sweep').id);
  });

  test('throttles and logs the API, and leaves no way round mutual TLS', () => {
    expect(only('ApiGatewayV2::Stage')).toMatchObject({
      StageName: '$default',
      DefaultRouteSettings: { ThrottlingRateLimit: 50, ThrottlingBurstLimit: 100 },
      AccessLogSettings: { Format: expect.stringContaining('$context.requestId') },
    });
    expect(only('ApiGatewayV2::Integration').PayloadFormatVersion).toBe('2.0');
    expect(only('ApiGatewayV2::DomainName').MutualTlsAuthentication.TruststoreUri).toBe(
      's3://example-trust/authorities.pem',
    );
    expect(only('ApiGatewayV2::Api').DisableExecuteApiEndpoint).toBe(true);
  });

  test('gives posts a route and a throttle of their own, to the same function', () => {
    const [others, posts] = template.all('ApiGatewayV2::Route');
    expect(posts).toMatchObject({ RouteKey: 'POST /v1/alerts', Target: others.Target });
    expect(only('ApiGatewayV2::Stage')).toMatchObject({
      RouteSettings: { [posts.RouteKey]: { ThrottlingRateLimit: 200, ThrottlingBurstLimit: 500 } },
      DependsOn: expect.arrayContaining([posts.id]),
    });
    const permission = template.all('Lambda::Permission').find(({ Principal }) => Principal.startsWith('apigateway'));
    expect(permission.SourceArn).toMatch(/\/\*\/\*$/);
  });

  test("opens the bus to its clients' accounts, and keeps an event that is not taken or not handled", () => {
    expect(only('Events::EventBusPolicy').Statement).toMatchObject({
      Principal: { AWS: `arn:aws:iam::${STATE_ACCOUNT}:root` },
      Action: 'events:PutEvents',
    });
    const { EventPattern, Targets } = only('Events::Rule');
    expect(EventPattern).toEqual({ source: [{ prefix: '' }] });
    const { TargetArn } = template.lambda('events').DeadLetterConfig;
    expect(Targets).toMatchObject([{ DeadLetterConfig: { Arn: TargetArn } }]);
    const deadLetters = template.all('SQS::Queue').find(({ ref }) => arnOf('sqs', ref) === TargetArn);
    expect(deadLetters.DeletionPolicy).toBe('RetainExceptOnCreate');
  });

  test('sends every alarm to the topic, watches every dead-letter queue, and has a page on each kind', () => {
    const alarms = template.all('CloudWatch::Alarm');
    for (const { AlarmActions } of alarms) expect(AlarmActions).toEqual([only('SNS::Topic').ref]);
    expect(JSON.stringify(only('SNS::TopicPolicy'))).toContain('cloudwatch.amazonaws.com');
    const watched = alarms.flatMap(({ Namespace, Dimensions }) => (Namespace === 'AWS/SQS' ? Dimensions[0].Value : []));
    expect(watched).toEqual(template.all('SQS::Queue').flatMap(({ ref, RedrivePolicy }) => (RedrivePolicy ? [] : ref)));

    const kinds = alarms.map(({ AlarmName }) => AlarmName.split('-')[1]);
    const headings = readFileSync(join(ROOT, 'docs/operations.md'), 'utf8').match(/(?<=^### )\w+$/gm);
    expect(new Set(headings)).toEqual(new Set(kinds));
  });

  test('has the outputs that the manual sends an operator to', () => {
    const outputs = Object.keys(JSON.parse(template.text).Outputs).map((id) => id.slice('Gateway'.length, -8));
    expect(outputs.sort()).toEqual(['ApiDnsTarget', 'ApiUrl', 'EventsBusArn', 'EventsFunctionName', 'LogGroup']);
  });

  test('takes five minutes of silence for a stall, and never for a recovery', () => {
    const alarms = template.all('CloudWatch::Alarm');
    const stall = {
      Metrics: [{ Expression: 'FILL(runs, 0)' }, { Id: 'runs', MetricStat: { Period: 60 } }],
      ...{ EvaluationPeriods: 5, ComparisonOperator: 'LessThanThreshold', TreatMissingData: 'breaching' },
    };
    expect(alarms.filter(({ AlarmName }) => AlarmName.includes('Stalled'))).toMatchObject([stall, stall, stall]);
    const announced = alarms.filter(({ OKActions }) => OKActions).map(({ TreatMissingData }) => TreatMissingData);
    expect(new Set(announced)).toEqual(new Set(['breaching', 'ignore']));
  });
});

test.skipIf(process.platform === 'win32')("Lambda's user may read the code, whatever the umask", () => {
  const [outdir, umask] = [scratchFolder(), process.umask(0o077)];
  onTestFinished(() => void process.umask(umask));
  define(outdir, { config: { clients: [], destinations: [] } });
  const assets = readdirSync(outdir).filter((name) => name.startsWith('asset.'));
  expect(assets.map((name) => statSync(join(outdir, name, 'settings.json')).mode & 0o004)).toEqual([4, 4]);
});

describe("a large configuration, written for one machine's secrets", () => {
  const same = Array.from({ length: 900 }, (_, county) => `021${String(county).padStart(3, '0')}`);
  const [source] = exampleConfig().sources;
  const counties = Array.from({ length: 254 }, (_, index) => `COUNTY_${index}`);
  const config = {
    clients: [
      { name: 'eoc', key: [{ env: 'EOC_KEY' }, { file: 'secrets/eoc.key' }], roles: ['read'] },
      ...counties.map((name) => ({ name, key: { env: name }, roles: ['read'] })),
    ],
    destinations: Array.from({ length: 25 }, (_, index) =>
      hook({ name: `hook${index}`.padEnd(48, 'x'), match: { areas: { same } } }),
    ),
    sources: [5, 150, 3600].map((everySeconds) => ({ ...source, name: `every${everySeconds}`, everySeconds })),
  };
  let template: ReturnType<typeof synthesise>;
  beforeAll(() => void (template = synthesise({ config, secretsPrefix: 'county/' })), 180_000);

  test("stays within AWS's limits", () => {
    expect(JSON.stringify(template.lambda('api').settings).length).toBeGreaterThan(100_000);
    for (const { Environment } of template.functions) expect(JSON.stringify(Environment).length).toBeLessThan(4096);
    for (const { Policies = [], ManagedPolicyArns = [] } of template.all('IAM::Role')) {
      expect(JSON.stringify(Policies).length).toBeLessThan(10_240);
      expect(ManagedPolicyArns.length).toBeLessThanOrEqual(10);
    }
    expect(template.all('IAM::ManagedPolicy')).not.toEqual([]);
    for (const { PolicyDocument } of template.all('IAM::ManagedPolicy'))
      expect(JSON.stringify(PolicyDocument).length).toBeLessThan(6144);
    for (const { QueueName } of template.all('SQS::Queue')) expect(QueueName).toMatch(/^[\w-]{1,80}$/);
    expect(template.resourceCount).toBeLessThanOrEqual(500);
  });

  test('lets the API wake every urgent queue, though they are too many to name, and no worker but its own', () => {
    const urgent = template.all('SQS::Queue').filter(({ ref }) => ref.includes('-urg-'));
    expect(urgent).toHaveLength(25);
    for (const { id, ref } of urgent) {
      const senders = whoMay(template, 'sqs:SendMessage', arnOf('sqs', ref));
      expect(senders).toEqual([ref.split('-urg-')[1], 'sweep', 'api', 'every5', 'every150', 'every3600']);
      expect(template.lambda('api').DependsOn).toContain(id);
    }
  });

  test('reads "env" and "file" from Secrets Manager, under the prefix', () => {
    const names = ['county/EOC_KEY', 'county/secrets/eoc.key'];
    expect(template.lambda('api').settings.config.clients[0].key).toEqual(
      names.map((secretsManager) => ({ secretsManager })),
    );
    for (const name of names)
      expect(whoMay(template, 'secretsmanager:GetSecretValue', secretArn(name))).toEqual(['api']);
    const mayRead = (name: string) =>
      allows(template.lambda('api'), 'secretsmanager:GetSecretValue', secretArn(`county/${name}`));
    expect([...counties, 'COUNTY_254'].filter(mayRead)).toEqual(counties);
  });

  test('polls in whole minutes, and warns where that is not what was asked', () => {
    const rates = template.all('Scheduler::Schedule').filter(({ Target }) => Target.Input.includes('source'));
    expect(rates.map(({ ScheduleExpression }) => ScheduleExpression)).toEqual([
      'rate(1 minute)',
      'rate(2 minutes)',
      'rate(60 minutes)',
    ]);
    expect(template.warnings).toEqual([
      expect.stringContaining('every 60 s, not every 5 s'),
      expect.stringContaining('every 120 s, not every 150 s'),
    ]);
  });

  test('has no TTL, right to remove, bus or domain that was not asked for', () => {
    expect(JSON.stringify(template.lambda('sweep').statements)).not.toContain('Delete');
    expect(template.text).not.toMatch(/TimeToLive|AWS::Events::|ApiGatewayV2::DomainName/);
  });
});

describe('a stack that is nearly full', () => {
  const config = { clients: [], destinations: ['one', 'two', 'three'].map((name) => hook({ name })) };
  /** The user's own resources come after the gateway, and leave it this many more. */
  function withRoom(room: number) {
    const outdir = scratchFolder();
    const { app, stack } = define(outdir, { config, throttle: { rateLimit: 7, burstLimit: 9 } });
    Tags.of(app).add('owner', 'ema');
    const used = stack.node.findAll().filter((each) => 'cfnResourceType' in each).length;
    for (let count = used; count < 500 - room; count++) new CfnWaitConditionHandle(stack, `Own${count}`);
    const warnings = warningsOf(app);
    const template = readTemplate(outdir);
    const known = template.functions.map(({ name, Environment }) => [name, Environment.Variables.CAPGW_URGENT_QUEUES]);
    return { ...template, known: Object.fromEntries(known), warnings };
  }

  test('gives urgent queues to the first destinations, tells each function which, and warns of the rest', () => {
    const template = withRoom(6);
    expect(template.known).toEqual({ one: 'one', two: 'two', three: undefined, sweep: 'one,two', api: 'one,two' });
    expect(template.warnings).toEqual([expect.stringContaining('no room for an urgent queue at three.')]);
    const tagged = { Tags: [{ Key: 'owner', Value: 'ema' }] };
    expect(template.all('SQS::Queue').filter(({ ref }) => ref.includes('-urg-'))).toMatchObject([tagged, tagged]);
    expect(template.all('ApiGatewayV2::Stage')[0].RouteSettings['POST /v1/alerts'].ThrottlingRateLimit).toBe(7);
  }, 180_000);

  test('still synthesises with no room at all', () => {
    const { resourceCount, known, warnings } = withRoom(0);
    expect([resourceCount, Object.values(known).filter(Boolean)]).toEqual([500, []]);
    expect(warnings).toEqual([
      expect.stringContaining('no room for a route for posts'),
      expect.stringContaining('no room for an urgent queue at one, two, three.'),
    ]);
  }, 180_000);
});
