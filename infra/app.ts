// The app that cdk.json names: one stack, with a gateway and a topic that mails its alarms.
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { App, CfnParameter, Stack } from 'aws-cdk-lib';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { ConfigError } from '../lib/config/error.ts';
import { CapGateway, loadConfig } from './index.ts';

const app = new App();
const setting = (name: string): string | undefined => app.node.tryGetContext(name) as string | undefined;

try {
  const file = setting('config') ?? 'gateway.json';
  if (!existsSync(file)) throw new ConfigError(`there is no ${file}; run "npx capgw init", or pass -c config=FILE`);

  const stack = new Stack(app, setting('stackName') ?? 'CapGateway');
  // It has no default, so the first deployment cannot be made without somebody to tell.
  const email = new CfnParameter(stack, 'AlarmEmail', { description: 'Who gets the alarms', allowedPattern: '.+@.+' });
  const alarmTopic = new Topic(stack, 'Alarms', { enforceSSL: true });
  alarmTopic.addSubscription(new EmailSubscription(email.valueAsString));
  new CapGateway(stack, 'Gateway', {
    config: await loadConfig(file),
    configFolder: dirname(file),
    secretsPrefix: setting('secretsPrefix'),
    alarmTopic,
  });
  app.synth();
} catch (fault) {
  if (!(fault instanceof ConfigError)) throw fault;
  console.error(fault.message);
  process.exit(2);
}
