// The partner's event bus, on moto. Its rule is the template's own, as if the partner ran a gateway too.
import {
  CreateEventBusCommand,
  EventBridgeClient,
  PutRuleCommand,
  PutTargetsCommand,
} from '@aws-sdk/client-eventbridge';
import { CreateQueueCommand, ReceiveMessageCommand, SQSClient } from '@aws-sdk/client-sqs';
import type { Service } from '../../local/services.ts';
import { PARTNER_BUS } from './example.ts';
import { ACCOUNT, type Json, type Template } from './template.ts';

export async function openPartnerBus(moto: Service, template: Template) {
  const [region, EventBusName] = [PARTNER_BUS.split(':')[3], PARTNER_BUS.split('/')[1]];
  const events = new EventBridgeClient({ ...moto.aws, region });
  const sqs = new SQSClient({ ...moto.aws, region, useQueueUrlAsEndpoint: false });

  const { QueueUrl } = await sqs.send(new CreateQueueCommand({ QueueName: 'heard' }));
  const EventPattern = JSON.stringify(template.all('Events::Rule')[0].EventPattern);
  const Targets = [{ Id: 'heard', Arn: `arn:aws:sqs:${region}:${ACCOUNT}:heard` }];
  await events.send(new CreateEventBusCommand({ Name: EventBusName }));
  await events.send(new PutRuleCommand({ Name: 'all', EventBusName, EventPattern }));
  await events.send(new PutTargetsCommand({ Rule: 'all', EventBusName, Targets }));
  events.destroy();

  return {
    /** The events that the rule has passed on since the last call. */
    async heard(): Promise<Json[]> {
      const receive = new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10, VisibilityTimeout: 3600 });
      const { Messages = [] } = await sqs.send(receive);
      return Messages.length === 0 ? [] : [...Messages.map(({ Body }) => JSON.parse(Body!)), ...(await this.heard())];
    },
    close: () => sqs.destroy(),
  };
}
