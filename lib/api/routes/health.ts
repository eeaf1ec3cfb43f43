import { quote } from '../../cap/finding.ts';
import type { Directory } from '../../gateway/checkup.ts';
import type { Destination } from '../../gateway/destination.ts';
import { overviewOfDestinations } from '../../gateway/queries/overview.ts';
import { json, Problem } from '../problem.ts';
import type { Route } from '../route.ts';
import type { Shape } from '../shapes.ts';
import { healthView, iso, isoIfAny } from '../views.ts';

export function capabilitiesView(destination: Destination): Shape<'Capabilities'> {
  const { isChannel, channels, audience, refusesRepeats = false, hasDirectory = false, payloadView } = destination;
  return { reachesPublic: isChannel, channels: [...channels], audience, refusesRepeats, hasDirectory, payloadView };
}

const getDestinations: Route = {
  method: 'GET',
  path: '/v1/destinations',
  role: 'read',
  name: 'listDestinations',
  summary: "Each destination's capabilities, health, backlog, last success and last error",
  replies: { 200: ['The destinations', 'DestinationList'] },
  async handle({ gateway }) {
    const destinations = (await overviewOfDestinations(gateway)).map(({ destination, ...overview }) => ({
      name: destination.name,
      type: destination.type,
      mode: destination.mode,
      capabilities: capabilitiesView(destination),
      ...healthView(overview),
      backlog: overview.pending,
      held: overview.held,
      needsPerson: overview.needingAPerson,
      oldestPendingAt: isoIfAny(overview.oldestPendingAt),
      check: overview.check && {
        at: iso(overview.check.at),
        results: overview.check.results,
        certificateExpiresAt: isoIfAny(overview.check.certificateExpiresAt),
      },
    }));
    return json(200, { destinations } satisfies Shape<'DestinationList'>);
  },
};

const getDirectory: Route = {
  method: 'GET',
  path: '/v1/destinations/{destination}/directory',
  role: 'read',
  name: 'getDirectory',
  summary:
    "The places that a destination with a directory may warn, the COGs that it may post to, and the server's mode, as last checked",
  replies: { 200: ['The directory', 'Directory'], 404: ['It has none, or has not been reached yet'] },
  async handle({ gateway: { store, destinations }, parameters: { destination = '' } }) {
    const record = destinations.has(destination) ? await store.health.readDirectory(destination) : undefined;
    if (!record) throw new Problem(404, `no directory has been read from a destination ${quote(destination)}`);
    const directory = (await store.contents.loadPayload(record.content)) as Directory;
    return json(200, { ...directory, checkedAt: iso(record.at) } satisfies Shape<'Directory'>);
  },
};

const getClient: Route = {
  method: 'GET',
  path: '/v1/client',
  role: 'any',
  name: 'getClient',
  summary: 'Whose key this is, and what it may do',
  replies: { 200: ['The client', 'Client'] },
  handle: (_call, { name, roles, senders }) =>
    Promise.resolve(json(200, { name, roles, senders } satisfies Shape<'Client'>)),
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

export const HEALTH_ROUTES: Route[] = [getDestinations, getDirectory, getClient, getHealth];
