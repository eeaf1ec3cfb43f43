// docs/operations.md says what to do for each of these, under its kind.
import { Duration } from 'aws-cdk-lib';
import {
  Alarm,
  ComparisonOperator,
  MathExpression,
  TreatMissingData,
  type AlarmProps,
  type Metric,
} from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { FilterPattern, MetricFilter } from 'aws-cdk-lib/aws-logs';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { METRICS_NAMESPACE } from '../functions/lambda/settings.ts';
import type { SourceConfig } from '../lib/adapters/schemas.ts';
import type { Worker } from './destination.ts';
import type { Site } from './functions.ts';
import { SWEEP_MINUTES } from '../functions/lambda/settings.ts';
import { metricOf, PERIOD, type Watched } from './watched.ts';

/** IPAWS takes an alert for only five minutes, so this leaves time to act. */
const PENDING_SECONDS = 120;
const HELD_SECONDS = 300;
const CERTIFICATE_DAYS = 30;
const STALL_SECONDS = 300;

interface Watch extends Partial<AlarmProps> {
  metric: AlarmProps['metric'];
  name: string;
  says: string;
  /** It counts happenings. Its return to OK means only that there have been no more, so that is not announced. */
  isTally?: boolean;
}

export function createAlarms(gateway: Construct, watched: Watched): Alarm[] {
  const { site, workers, inbound } = watched;
  const scope = new Construct(gateway, 'Alarms');
  const { alarmTopic } = site.props;
  const watches = [
    ...ofGateway(scope, watched),
    ...workers.flatMap((worker) => ofDestination(site, worker)),
    ...site.config.sources.map((source) => ofSource(site, source)),
    ...(inbound ? [ofDeadLetters('EventDeadLetters', 'Events on the bus were not admitted', inbound.deadLetters)] : []),
  ];
  return watches.map(({ name, says, isTally, ...props }) => {
    const alarm = new Alarm(scope, name, {
      alarmName: `${site.environment.CAPGW_SERVICE}-${name}`,
      alarmDescription: `${says}. See ${name.replace(/-.*/, '')} in cap-gateway's docs/operations.md.`,
      threshold: 1,
      evaluationPeriods: 1,
      // Where a state is no longer measured, as when the sweeper has stopped, nobody may be told that it is over.
      treatMissingData: isTally ? TreatMissingData.NOT_BREACHING : TreatMissingData.IGNORE,
      ...props,
    });
    alarm.addAlarmAction(new SnsAction(alarmTopic));
    if (!isTally) alarm.addOkAction(new SnsAction(alarmTopic));
    return alarm;
  });
}

function ofGateway(scope: Construct, { site, api }: Watched): Watch[] {
  const errors = new MetricFilter(scope, 'ErrorFilter', {
    logGroup: site.logGroup,
    // Our own errors, and Lambda's words for a function that threw, crashed or ran out of time.
    filterPattern: FilterPattern.anyTerm('ERROR', 'Status: timeout', 'Status: error', 'Task timed out'),
    metricNamespace: METRICS_NAMESPACE,
    metricName: `${site.environment.CAPGW_SERVICE}Errors`,
  });
  const tallies = [
    ['Failed', 'A delivery was tried until it expired, or its destination was removed'],
    ['Unconfirmed', 'An alert was sent, and may or may not have arrived'],
    ['FellShort', 'An Actual alert was rejected, or was not passed on to the public'],
    ['RecipientErrors', 'A recipient answered with an Error to an Actual alert that had gone out'],
    ['SetAside', 'An alert that was polled, or came as an event, was refused'],
  ] as const;
  const sum = { statistic: 'Sum', period: PERIOD };
  return [
    ...tallies.map(([name, says]) => ({ name, says, metric: metricOf(site, name, 'Sum'), isTally: true })),
    { name: 'ServerErrors', says: 'The API answered 5xx', metric: api.httpApi.metricServerError(sum), isTally: true },
    { name: 'Errors', says: 'A function logged an error', metric: errors.metric(sum), isTally: true },
    ofStall('SweeperStalled', 'No sweep has ended', metricOf(site, 'Sweeps', 'Sum'), SWEEP_MINUTES * 60),
  ];
}

function ofDestination(site: Site, { destination, deadLetters }: Worker): Watch[] {
  const { name } = destination;
  const of = { destination: name };
  const certificate = {
    name: `CertificateExpiring-${name}`,
    says: `The certificate for ${name} expires within ${CERTIFICATE_DAYS} days`,
    metric: metricOf(site, 'CertificateDaysLeft', 'Minimum', of),
    threshold: CERTIFICATE_DAYS,
    comparisonOperator: ComparisonOperator.LESS_THAN_OR_EQUAL_TO_THRESHOLD,
  };
  return [
    ofDeadLetters(`DeadLetters-${name}`, `The function for ${name} keeps failing on a message`, deadLetters),
    {
      name: `LongPending-${name}`,
      says: `A delivery to ${name} has been pending for ${PENDING_SECONDS} s`,
      metric: metricOf(site, 'OldestPending', 'Maximum', of),
      threshold: PENDING_SECONDS,
    },
    {
      name: `LongHeld-${name}`,
      says: `A delivery to ${name} has waited ${HELD_SECONDS} s for an operator`,
      metric: metricOf(site, 'OldestHeld', 'Maximum', of),
      threshold: HELD_SECONDS,
    },
    {
      name: `CheckFailing-${name}`,
      says: `The checks of ${name} find a problem, or are not running`,
      metric: metricOf(site, 'CheckProblems', 'Minimum', of),
      evaluationPeriods: 2,
      treatMissingData: TreatMissingData.BREACHING,
    },
    ...('certificate' in destination ? [certificate] : []),
  ];
}

function ofSource(site: Site, { name, everySeconds }: SourceConfig): Watch {
  const polls = metricOf(site, 'Polls', 'Sum', { source: name });
  return ofStall(`PollerStalled-${name}`, `${name} has not been read`, polls, everySeconds);
}

/** Silence is the sign. It is filled with zeros, since CloudWatch would look past a gap to the last good runs. */
function ofStall(name: string, says: string, runs: Metric, everySeconds: number): Watch {
  const period = Duration.seconds(everySeconds);
  return {
    name,
    says,
    metric: new MathExpression({ expression: 'FILL(runs, 0)', usingMetrics: { runs: runs.with({ period }) }, period }),
    evaluationPeriods: Math.max(Math.ceil(STALL_SECONDS / everySeconds), 3),
    comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
    treatMissingData: TreatMissingData.BREACHING,
  };
}

function ofDeadLetters(name: string, says: string, queue: IQueue): Watch {
  return { name, says, metric: queue.metricApproximateNumberOfMessagesVisible({ period: PERIOD }) };
}
