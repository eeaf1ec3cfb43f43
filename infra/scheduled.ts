// The functions that run by the clock: the sweeper, and a poller for each source.
import { Annotations, Duration } from 'aws-cdk-lib';
import type { Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { SWEEP_MINUTES } from '../functions/lambda/settings.ts';
import type { PollEvent } from '../functions/poll.ts';
import type { SourceConfig } from '../lib/adapters/schemas.ts';
import { allow, createFunction, type Site } from './functions.ts';
import type { Schedule } from './schedules.ts';

/** Ends before the next begins. */
const SWEEP_SECONDS = 55;
/** Longer than the longest `timeoutSeconds` of a source. Two polls at once only do some work twice. */
const POLL_SECONDS = 180;
/** A reply at a source's default limit takes over 1 GB to read. */
const POLL_MEMORY_MB = 2048;
/** A run that failed or was throttled is not saved up: the next does its work. */
const NO_REPEATS = { retryAttempts: 0, maxEventAge: Duration.minutes(1) };

export function createSweeper(gateway: Construct, site: Site, schedule: Schedule, queues: IQueue[]): Lambda {
  const removeBlobs = [
    allow(['dynamodb:DeleteItem'], [site.table.tableArn]),
    allow(['s3:DeleteObject'], [site.bucket.arnForObjects('*')]),
  ];
  const lambda = createFunction(new Construct(gateway, 'Sweep'), site, {
    bundle: 'sweep',
    description: 'Does whatever is overdue',
    timeLimitSeconds: SWEEP_SECONDS,
    knows: { destinations: site.config.destinations },
    reads: [],
    wakes: queues,
    mayAlso: site.config.retentionDays === undefined ? [] : removeBlobs,
    options: NO_REPEATS,
  });
  schedule(lambda, SWEEP_MINUTES, {});
  return lambda;
}

/** AWS schedules in whole minutes. Where it can, this errs towards polling more often. */
export function inWholeMinutes(gateway: Construct, source: SourceConfig): SourceConfig {
  const everySeconds = Math.max(Math.floor(source.everySeconds / 60), 1) * 60;
  if (everySeconds !== source.everySeconds) {
    Annotations.of(gateway).addWarningV2(
      `cap-gateway:everySeconds:${source.name}`,
      `AWS schedules in whole minutes, so ${source.name} is polled every ${everySeconds} s, not every ${source.everySeconds} s`,
    );
  }
  return { ...source, everySeconds };
}

export function createPoller(
  gateway: Construct,
  site: Site,
  schedule: Schedule,
  queues: IQueue[],
  source: SourceConfig,
): Lambda {
  const lambda = createFunction(new Construct(gateway, `Source-${source.name}`), site, {
    bundle: 'poll',
    description: `Polls ${source.name} (${source.type})`,
    timeLimitSeconds: POLL_SECONDS,
    knows: { destinations: site.config.destinations, sources: [source] },
    reads: [source],
    wakes: queues,
    mayAlso: [allow(['dynamodb:DeleteItem'], [site.table.tableArn])],
    options: { ...NO_REPEATS, memorySize: POLL_MEMORY_MB },
  });
  schedule(lambda, source.everySeconds / 60, { source: source.name } satisfies PollEvent);
  return lambda;
}
