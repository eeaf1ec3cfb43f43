import { overviewOfDestinations } from '../../gateway/overview.ts';
import { json } from '../problem.ts';
import type { Route } from '../route.ts';
import type { Shape } from '../shapes.ts';
import { isoIfAny } from '../views.ts';

const getDestinations: Route = {
  method: 'GET',
  path: '/v1/destinations',
  role: 'read',
  name: 'listDestinations',
  summary: "Each destination's health, backlog, last success and last error",
  replies: { 200: ['The destinations', 'DestinationList'] },
  async handle({ gateway }) {
    const destinations = (await overviewOfDestinations(gateway)).map(
      ({ destination: { name, type, mode }, ...overview }) => ({
        name,
        type,
        mode,
        health: overview.health,
        backlog: overview.pending,
        held: overview.held,
        needsPerson: overview.needingAPerson,
        oldestPendingAt: isoIfAny(overview.oldestPendingAt),
        lastSuccessAt: isoIfAny(overview.lastSuccessAt),
        lastErrorAt: isoIfAny(overview.lastErrorAt),
        lastError: overview.lastError,
      }),
    );
    return json(200, { destinations } satisfies Shape<'DestinationList'>);
  },
};

const getHealth: Route = {
  method: 'GET',
  path: '/v1/health',
  role: 'none',
  name: 'getHealth',
  summary: 'Whether the gateway can reach its table',
  replies: { 200: ['It can', 'Health'] },
  async handle({ gateway }) {
    await gateway.store.ping();
    return json(200, { status: 'ok' } satisfies Shape<'Health'>);
  },
};

export const HEALTH_ROUTES: Route[] = [getDestinations, getHealth];
