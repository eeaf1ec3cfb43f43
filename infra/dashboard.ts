import { Stack } from 'aws-cdk-lib';
import { AlarmStatusWidget, Dashboard, GraphWidget, type IAlarm, type IMetric } from 'aws-cdk-lib/aws-cloudwatch';
import type { Construct } from 'constructs';
import type { Metric } from '../lib/gateway/meter.ts';
import { metricOf, type Watched } from './watched.ts';

/** The most that one widget shows. */
const ALARMS_IN_A_WIDGET = 100;

export function createDashboard(scope: Construct, { site, api, workers }: Watched, alarms: IAlarm[]): void {
  const graph = (title: string, left: IMetric[]): GraphWidget[] =>
    left.length > 0 ? [new GraphWidget({ title, left, width: 8, leftYAxis: { min: 0 } })] : [];
  const totals = (...names: Metric[]): IMetric[] => names.map((name) => metricOf(site, name, 'Sum'));
  const byDestination = (metric: Metric, statistic: string): IMetric[] =>
    workers.map(({ destination: { name } }) =>
      metricOf(site, metric, statistic, { destination: name }).with({ label: name }),
    );
  const polls = site.config.sources.map(({ name }) =>
    metricOf(site, 'Polls', 'Sum', { source: name }).with({ label: name }),
  );
  const { httpApi } = api;
  const statuses = Array.from({ length: Math.ceil(alarms.length / ALARMS_IN_A_WIDGET) }, (_, page) => {
    const some = alarms.slice(page * ALARMS_IN_A_WIDGET, (page + 1) * ALARMS_IN_A_WIDGET);
    return new AlarmStatusWidget({ title: 'Alarms', alarms: some, width: 24, height: 6 });
  });

  new Dashboard(scope, 'Dashboard', {
    // Dashboards belong to the account, not to a region.
    dashboardName: `${site.environment.CAPGW_SERVICE}-${Stack.of(scope).region}`,
    widgets: [
      statuses,
      [
        ...graph('Alerts', totals('Accepted', 'Duplicate', 'Refused', 'SetAside', 'RecipientErrors')),
        ...graph(
          'Deliveries',
          totals('Delivered', 'Held', 'Skipped', 'Rejected', 'Failed', 'Unconfirmed', 'FellShort'),
        ),
        ...graph('Acceptance to delivery, 99th percentile (ms)', byDestination('Latency', 'p99')),
        ...graph('Delivered', byDestination('Delivered', 'Sum')),
        ...graph('Oldest pending (s)', byDestination('OldestPending', 'Maximum')),
        ...graph('Oldest held (s)', byDestination('OldestHeld', 'Maximum')),
        ...graph('Requests', [httpApi.metricCount(), httpApi.metricClientError(), httpApi.metricServerError()]),
        ...graph('Sweeps and polls', [...totals('Sweeps'), ...polls]),
      ],
    ],
  });
}
