// Synthesises a gateway, and fills its template in as CloudFormation would in a made-up account.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { CapGateway, type CapGatewayProps } from '../../infra/index.ts';

export const [ACCOUNT, REGION] = ['111111111111', 'us-east-1'];
export const arnOf = (service: string, resource: string) => `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a template is JSON of hundreds of shapes
export type Json = any;

export type Props = Omit<CapGatewayProps, 'alarmTopic'>;

export function define(outdir: string, props: Props | ((stack: Stack) => Props)) {
  const app = new App({ outdir, context: { '@aws-cdk/core:validateAgainstDefaultRules': true } });
  const stack = new Stack(app, 'Example');
  const alarmTopic = new Topic(stack, 'Alarms', { enforceSSL: true });
  const gateway = new CapGateway(stack, 'Gateway', {
    alarmTopic,
    ...(typeof props === 'function' ? props(stack) : props),
  });
  return { app, stack, gateway };
}

export type Template = ReturnType<typeof readTemplate>;

export function readTemplate(outdir: string, stack = 'Example') {
  const text = readFileSync(join(outdir, `${stack}.template.json`), 'utf8');
  const { Resources } = JSON.parse(text);
  const nameOf = (id: string) => Resources[id]?.Properties?.QueueName ?? id.toLowerCase();
  const pseudo: Json = { AccountId: ACCOUNT, Region: REGION, Partition: 'aws', URLSuffix: 'amazonaws.com' };
  const arns: Record<string, (name: string) => string> = {
    'AWS::DynamoDB::Table': (name) => arnOf('dynamodb', `table/${name}`),
    'AWS::SQS::Queue': (name) => arnOf('sqs', name),
    'AWS::S3::Bucket': (name) => `arn:aws:s3:::${name}`,
  };
  function fill(value: Json): Json {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(fill);
    if (value.Ref) return pseudo[value.Ref.replace('AWS::', '')] ?? nameOf(value.Ref);
    if (value['Fn::Join']) return fill(value['Fn::Join'][1]).join(value['Fn::Join'][0]);
    if (!value['Fn::GetAtt']) return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, fill(each)]));
    const [id, attribute] = value['Fn::GetAtt'];
    return (attribute === 'Arn' && arns[Resources[id].Type]?.(nameOf(id))) || nameOf(id);
  }

  /** Each resource's properties, with what other resources know it by as `ref`. */
  const all = (type: string): Json[] =>
    Object.entries<Json>(Resources)
      .filter(([, { Type }]) => Type === `AWS::${type}`)
      .map(([id, { Properties, ...rest }]) => ({ id, ref: nameOf(id), ...rest, ...fill(Properties) }));

  const roles = all('IAM::Role');
  const functions = all('Lambda::Function').map((lambda) => {
    const folder = join(outdir, `asset.${lambda.Code.S3Key.replace('.zip', '')}`);
    const { Policies, ManagedPolicyArns = [] } = roles.find(({ ref }) => ref === lambda.Role);
    const policies = [
      ...Policies,
      ...all('IAM::Policy').filter(({ Roles }) => Roles.includes(lambda.Role)),
      ...all('IAM::ManagedPolicy').filter(({ ref }) => ManagedPolicyArns.includes(ref)),
    ];
    return {
      ...lambda,
      /** `api`, `sweep`, `events`, or the name of its destination or source. */
      name: /^Gateway(?:Destination|Source)?(\w+?)Function/.exec(lambda.id)![1].toLowerCase(),
      folder,
      settings: JSON.parse(readFileSync(join(folder, 'settings.json'), 'utf8')),
      statements: policies.flatMap(({ PolicyDocument }) => PolicyDocument.Statement),
    };
  });
  const lambda = (wanted: string): Json => functions.find(({ name }) => name === wanted);
  return { text, all, functions, lambda, resourceCount: Object.keys(Resources).length };
}

/** IAM's rule for policies that only allow, and have no conditions. It throws for any other. */
export function allows({ statements }: Json, action: string, resource: string): boolean {
  const fits = (patterns: string | string[], text: string) =>
    [patterns].flat().some((pattern) => {
      const source = pattern.replace(/[^\w*?]/g, '\\$&').replaceAll('?', '.');
      return new RegExp(`^${source.replaceAll('*', '.*')}$`).test(text);
    });
  return statements.some(({ Effect, Action, Resource, ...rest }: Json) => {
    if (Effect !== 'Allow' || Object.keys(rest).length > 0) throw new Error('this statement needs more of IAM');
    return fits(Action, action) && fits(Resource, resource);
  });
}
