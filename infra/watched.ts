// What the alarms and the dashboard look at.
import { Duration } from 'aws-cdk-lib';
import { Metric } from 'aws-cdk-lib/aws-cloudwatch';
import { METRICS_NAMESPACE } from '../functions/lambda/settings.ts';
import type { Metric as MetricName } from '../lib/gateway/meter.ts';
import type { Api } from './api.ts';
import type { Worker } from './destination.ts';
import type { Site } from './functions.ts';
import type { Inbound } from './inbound.ts';

export interface Watched {
  site: Site;
  api: Api;
  workers: Worker[];
  inbound: Inbound | undefined;
}

/** An alarm looks at the last five minutes, once a minute, so a value that reaches CloudWatch late still counts. */
export const PERIOD = Duration.minutes(5);

/** Without `of`, the gateway's total. */
export function metricOf(
  { environment }: Site,
  metricName: MetricName,
  statistic: string,
  of?: { destination: string } | { source: string },
): Metric {
  const dimensionsMap = { service: environment.CAPGW_SERVICE, ...of };
  return new Metric({ namespace: METRICS_NAMESPACE, metricName, dimensionsMap, statistic, period: PERIOD });
}
