// What keeps urgent alerts moving in a flood: a throttle for posts alone, and an urgent queue for each destination.
// A gateway works without them, so they are added only at synthesis, when the room left in the stack is known.
import { Annotations, AspectPriority, Aspects, CfnResource, Stack } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import type { Environment } from '../functions/lambda/settings.ts';
import { throttlePostsApart, type Api } from './api.ts';
import { addTrigger, mayRead, type Worker } from './destination.ts';
import { allow, type Site } from './functions.ts';
import { createUrgentQueue, urgentQueueName } from './queues.ts';

const MOST_RESOURCES = 500;
/** The queue and its trigger. */
const RESOURCES_OF_A_QUEUE = 2;
/** Of the 10,240 characters that a role's own policies may have, this many ARNs of queues take up to 5,200. */
const MOST_QUEUES_NAMED = 40;

export function addUrgentPath(gateway: Construct, site: Site, api: Api, workers: readonly Worker[]): void {
  let isAdded = false;
  const visit = (): void => {
    if (isAdded) return;
    isAdded = true;
    const warn = (id: string, what: string): void =>
      Annotations.of(gateway).addWarningV2(`cap-gateway:${id}`, `The stack has no room for ${what}`);

    if (roomIn(Stack.of(gateway)) > 0) throttlePostsApart(api, site.props);
    else warn('postThrottle', 'a route for posts, so they share one throttle with every other request');

    const fitting = Math.max(Math.floor(roomIn(Stack.of(gateway)) / RESOURCES_OF_A_QUEUE), 0);
    addQueues(gateway, site, workers.slice(0, fitting));
    const without = workers.slice(fitting).map(({ destination }) => destination.name);
    const advice = 'Urgent alerts wait there among routine ones; list the destinations that matter most first';
    if (without.length > 0) warn('urgentQueues', `an urgent queue at ${without.join(', ')}. ${advice}`);
  };
  Aspects.of(gateway).add({ visit }, { priority: AspectPriority.MUTATING });
}

function roomIn(stack: Stack): number {
  const resources = stack.node.findAll().filter((each) => CfnResource.isCfnResource(each) && Stack.of(each) === stack);
  // The CDK adds its own metadata as one more resource, later still.
  return MOST_RESOURCES - resources.length - 1;
}

function addQueues(gateway: Construct, site: Site, workers: readonly Worker[]): void {
  const added = workers.map((worker) => {
    const { name } = worker.destination;
    const queue = createUrgentQueue(gateway, worker.scope, name, worker);
    addTrigger(site, worker.lambda, 'UrgentTrigger', queue);
    site.functions.get(worker.lambda)?.policy.addStatements(mayRead(queue));
    return { name, queue, routine: worker.queue };
  });
  const anyUrgentQueue = Stack.of(gateway).formatArn({ service: 'sqs', resource: urgentQueueName(gateway, '*') });

  for (const [lambda, { policy, wakes }] of site.functions) {
    const own = added.filter(({ routine }) => wakes.includes(routine));
    if (own.length === 0) continue;
    const canNameAll = wakes.length + own.length <= MOST_QUEUES_NAMED;
    const arns = canNameAll ? own.map(({ queue }) => queue.queueArn) : [anyUrgentQueue];
    policy.addStatements(allow(['sqs:SendMessage'], arns));
    // A function must not learn of a queue before it exists. An ARN in its role sees to that, but a pattern does not.
    if (!canNameAll) lambda.node.defaultChild?.node.addDependency(...own.map(({ queue }) => queue));
    lambda.addEnvironment('CAPGW_URGENT_QUEUES' satisfies keyof Environment, own.map(({ name }) => name).join());
  }
}
