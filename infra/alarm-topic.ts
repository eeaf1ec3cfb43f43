// CloudWatch tells nobody when it cannot publish an alarm, so whatever would stop it is mended or warned of here.
import { Annotations, Stack } from 'aws-cdk-lib';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { Construct } from 'constructs';

/** AWS's own key for SNS, whose policy leaves CloudWatch out and cannot be changed. */
const AWS_KEY = 'alias/aws/sns';

export function openToAlarms(gateway: Construct, topic: ITopic | undefined): void {
  if (!topic) throw new Error('alarmTopic is required: somebody must be told when a warning has not gone out');
  const { fifo, masterKey, topicArn } = topic;
  const warn = (id: string, why: string): void =>
    Annotations.of(gateway).addWarningV2(`cap-gateway:${id}`, `No alarm will arrive ${why}`);
  if (fifo) warn('alarmTopicFifo', 'while alarmTopic is a FIFO topic, to which CloudWatch cannot publish');

  const allowCloudWatch = (actions: string[], resource: string): PolicyStatement =>
    new PolicyStatement({
      principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
      actions,
      resources: [resource],
      conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(gateway).account } },
    });
  // A topic that has a policy of its own, as `enforceSSL` gives it, lets no alarm through without this.
  topic.addToResourcePolicy(allowCloudWatch(['sns:Publish'], topicArn));
  // In a key's policy, `*` is that key.
  const onKey = masterKey?.addToResourcePolicy(allowCloudWatch(['kms:Decrypt', 'kms:GenerateDataKey*'], '*'));
  if (masterKey?.keyId === AWS_KEY)
    warn('alarmTopicAwsKey', `while alarmTopic is encrypted with ${AWS_KEY}; give it a key of your own`);
  else if (onKey?.statementAdded === false)
    warn(
      'alarmTopicKey',
      "unless the policy of alarmTopic's key allows cloudwatch.amazonaws.com kms:Decrypt and kms:GenerateDataKey*",
    );
}
