// The routes that show stored alerts.
import * as z from 'zod';
import { quote } from '../../cap/finding.ts';
import { nwsFactsOf } from '../../channels/nws/facts.ts';
import { deliveriesOf } from '../../gateway/delivery/delivery.ts';
import { findingsOf } from '../../gateway/ingest/admit.ts';
import { ancestorsOf, wholeChainOf } from '../../gateway/chain/walk.ts';
import { ALERT_STATES, listAlerts } from '../../gateway/queries/listing.ts';
import { DELIVERY_STATES } from '../../store/delivery-record.ts';
import type { Entry } from '../../store/records.ts';
import { json, Problem } from '../problem.ts';
import { publicCap } from '../public-cap.ts';
import { instantParameter, type Call, type Route } from '../route.ts';
import type { Shape } from '../shapes.ts';
import { acknowledgementsView, deliveryWithHistory, summaryView } from '../views.ts';

const NO_SUCH_ALERT: Route['replies'] = { 404: ['There is no such alert'] };

export async function entryInPath({ gateway, parameters: { id = '' } }: Call): Promise<Entry> {
  const entry = await gateway.store.alerts.read(id);
  if (!entry) throw new Problem(404, `there is no alert ${quote(id)}`);
  return entry;
}

const listQuery = z.strictObject({
  state: z.enum(ALERT_STATES).optional(),
  sender: z.string().optional(),
  event: z.string().optional().describe('A SAME code, or the text of event'),
  since: instantParameter.optional().describe('Received at this time or later'),
  delivery: z.enum(DELIVERY_STATES).optional().describe('Has a delivery in this state'),
  needsPerson: z.stringbool().optional().describe('Has a delivery that needs a person'),
  cursor: z
    .string()
    .regex(/^\d{15}\.[\w-]{1,50}$/, 'must be the "next" of an earlier reply')
    .optional(),
  limit: z.coerce.number().int().min(1).max(1000).default(50),
});

const getAlerts: Route<z.infer<typeof listQuery>> = {
  method: 'GET',
  path: '/v1/alerts',
  role: 'read',
  name: 'listAlerts',
  summary: 'List alerts, newest first. A page may be short; go on until next is null.',
  query: listQuery,
  replies: { 200: ['One page', 'AlertList'] },
  async handle({ gateway, query }) {
    const { entries, next } = await listAlerts(gateway, { ...query, after: query.cursor });
    const alerts = entries.map((entry) => summaryView(entry, gateway.now()));
    return json(200, { alerts, next: next ?? null } satisfies Shape<'AlertList'>);
  },
};

const getAlert: Route = {
  method: 'GET',
  path: '/v1/alerts/{id}',
  role: 'read',
  name: 'getAlert',
  summary: 'One alert, with its findings, its chain and its deliveries',
  replies: { 200: ['The alert', 'AlertDetail'], ...NO_SUCH_ALERT },
  async handle(call) {
    const { store } = call.gateway;
    const entry = await entryInPath(call);
    const [document, chain, { remarks }] = await Promise.all([
      store.contents.loadDocument(entry.record.document),
      wholeChainOf(store, entry),
      ancestorsOf(store, entry.record),
    ]);
    const nws = document.alert.info.map((info) => nwsFactsOf(info) ?? null);
    return json(200, {
      ...summaryView(entry, call.gateway.now()),
      deliveries: deliveriesOf(entry).map(deliveryWithHistory),
      alert: document.alert,
      findings: findingsOf(document, remarks),
      signature: document.signature,
      nws: nws.some(Boolean) ? nws : undefined,
      chain: chain.map(({ record }) => record.id),
      acknowledgements: acknowledgementsView(entry.record, chain),
    } satisfies Shape<'AlertDetail'>);
  },
};

const originalQuery = z.strictObject({
  copy: z.literal('polled').optional().describe("The polled copy that a client's post took the place of"),
});

const getOriginal: Route<z.infer<typeof originalQuery>> = {
  method: 'GET',
  path: '/v1/alerts/{id}/cap',
  role: 'read',
  name: 'getOriginal',
  handlePublic: publicCap,
  summary: 'The bytes that were received',
  query: originalQuery,
  replies: { 200: ['The original document', 'cap'], ...NO_SUCH_ALERT },
  async handle(call) {
    const { record } = await entryInPath(call);
    const content = call.query.copy ? record.polledCopy?.document : record.document;
    if (!content) throw new Problem(404, 'this alert took the place of no polled copy');
    const { original, charset } = await call.gateway.store.contents.loadDocument(content);
    const headers = { 'content-type': `application/cap+xml${charset === undefined ? '' : `; charset=${charset}`}` };
    return { statusCode: 200, headers, body: original.toString('base64'), isBase64Encoded: true };
  },
};

export const ALERT_ROUTES: Route[] = [getAlerts, getAlert, getOriginal];
