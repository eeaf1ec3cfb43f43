import { Metrics } from '@aws-lambda-powertools/metrics';
import { METRICS, type Meter, type Metric } from '../../lib/gateway/meter.ts';
import { METRICS_NAMESPACE } from './settings.ts';

/** These mean nothing when summed over destinations or sources, and every metric is paid for. */
const NEVER_TOTALLED: readonly Metric[] = [
  'OldestPending',
  'OldestHeld',
  'Polls',
  'CheckProblems',
  'CertificateDaysLeft',
];

/**
 * Writes each value to the log at once, in CloudWatch's embedded format, so that a function that runs out of time loses
 * none. It counts under its destination or source and in the gateway's total, which covers one that has been removed.
 */
export function cloudWatchMeter(serviceName: string): Meter {
  const metrics = new Metrics({ namespace: METRICS_NAMESPACE, serviceName });
  function publish(metric: Metric, value: number, dimensions: Record<string, string>): void {
    for (const [name, subject] of Object.entries(dimensions)) metrics.addDimension(name, subject);
    metrics.addMetric(metric, METRICS[metric], value).publishStoredMetrics();
  }
  return {
    record(metric, value, of) {
      if (of) publish(metric, value, of);
      if (!NEVER_TOTALLED.includes(metric)) publish(metric, value, {});
    },
  };
}
