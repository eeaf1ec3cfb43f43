import { isUtf8 } from 'node:buffer';
import * as z from 'zod';
import { INBOUND_BUS } from '../../adapters/eventbridge/inbound.ts';
import { quote } from '../../cap/finding.ts';
import { markupOf, rootNameOf } from '../../cap/wrapper/root.ts';
import type { Gateway } from '../../gateway/gateway.ts';
import { withStall } from '../../gateway/queries/overview.ts';
import { requestBackfill } from '../../gateway/polling/poll.ts';
import { BACKFILL_BY, type Source } from '../../gateway/source.ts';
import type { BackfillRecord } from '../../store/sources.ts';
import { json, Problem } from '../problem.ts';
import { instantParameter, type Call, type Route } from '../route.ts';
import type { Shape } from '../shapes.ts';
import { healthView, iso, isoIfAny } from '../views.ts';

const SET_ASIDE_LISTED = 50;

function sourceInPath({ gateway, parameters: { source: name = '' } }: Call): Source {
  const source = gateway.sources.get(name);
  if (source) return source;
  throw new Problem(
    404,
    `there is no source ${quote(name)}; the sources are: ${[...gateway.sources.keys()].join(', ') || 'none'}`,
  );
}

function backfillView({ since, requestedAt, finishedAt, ...rest }: BackfillRecord): Shape<'Backfill'> {
  return { ...rest, since: iso(since), requestedAt: iso(requestedAt), finishedAt: isoIfAny(finishedAt) };
}

type Listed = Pick<Source, 'name' | 'type'> & Partial<Source>;

async function sourceView(gateway: Gateway, { name, type, everySeconds }: Listed): Promise<Shape<'Source'>> {
  const { store } = gateway;
  const [record, backfill] = await Promise.all([store.sources.read(name), store.sources.readBackfill(name)]);
  const setAside: Shape<'Source'>['setAside'] = [];
  for await (const { id, label, at, detail, findings } of store.lists.setAside(name))
    if (setAside.push({ id, label, at: iso(at), detail, findings }) === SET_ASIDE_LISTED) break;
  return {
    name,
    type,
    everySeconds,
    ...healthView(everySeconds === undefined ? {} : withStall(record, everySeconds, gateway.now())),
    backlog: record?.backlog ?? 0,
    cursor: record?.cursor,
    setAside,
    backfill: backfill && backfillView(backfill),
  };
}

const getSources: Route = {
  method: 'GET',
  path: '/v1/sources',
  role: 'read',
  name: 'listSources',
  summary: "Each source's health, backlog, last success and last error, and the alerts that were set aside",
  replies: { 200: ['The sources', 'SourceList'] },
  async handle({ gateway }) {
    const listed: Listed[] = [...gateway.sources.values(), { name: INBOUND_BUS, type: 'eventbridge' }];
    const views = await Promise.all(listed.map((source) => sourceView(gateway, source)));
    // The bus is not polled, so it has something to show only if an event was refused.
    const sources = views.filter(({ name, setAside }) => name !== INBOUND_BUS || setAside.length > 0);
    return json(200, { sources } satisfies Shape<'SourceList'>);
  },
};

/** Besides alerts, there are feeds' entries, whole events, our own notes, and whatever a link led to. */
function mediaTypeOf(bytes: Buffer): string {
  const root = rootNameOf(markupOf(bytes));
  if (root === 'alert') return 'application/cap+xml';
  // A web page is given as text, so that nothing renders it.
  if (root !== undefined && root.toLowerCase() !== 'html') return 'application/xml';
  if (!isUtf8(bytes)) return 'application/octet-stream';
  return isJsonObject(bytes.toString()) ? 'application/json' : 'text/plain; charset=utf-8';
}

function isJsonObject(text: string): boolean {
  try {
    return JSON.parse(text) instanceof Object;
  } catch {
    return false;
  }
}

const getSetAside: Route = {
  method: 'GET',
  path: '/v1/sources/{source}/set-aside/{id}',
  role: 'read',
  name: 'getSetAside',
  summary: 'A document that was set aside, as it was received',
  replies: {
    200: ['The document. What is not CAP comes as other XML, JSON, plain text or bytes, and says which.', 'received'],
    404: ['There is no such source or document'],
  },
  async handle(call) {
    const { sources, contents } = call.gateway.store;
    const { id = '' } = call.parameters;
    const name = call.parameters.source === INBOUND_BUS ? INBOUND_BUS : sourceInPath(call).name;
    const content = /^[\da-f]{32}$/.test(id) && (await sources.readSetAside(name, id));
    if (!content) throw new Problem(404, `nothing was set aside as ${quote(id)}`);
    const bytes = await contents.load(content);
    const headers = { 'content-type': mediaTypeOf(bytes) };
    return { statusCode: 200, headers, body: bytes.toString('base64'), isBase64Encoded: true };
  },
};

const backfillQuery = z.strictObject({
  since: instantParameter.describe("By the source's clock"),
  by: z.enum(BACKFILL_BY).default('posted'),
});

const postBackfill: Route<z.infer<typeof backfillQuery>> = {
  method: 'POST',
  path: '/v1/sources/{source}/backfill',
  role: 'operate',
  name: 'requestBackfill',
  summary: 'Have the poll function read everything since a time. It takes the place of any earlier backfill.',
  query: backfillQuery,
  replies: {
    202: ['Asked for; GET /v1/sources shows how it goes', 'Backfill'],
    404: ['There is no such source'],
    409: ['This kind of source cannot be read back'],
  },
  async handle(call, client) {
    const source = sourceInPath(call);
    if (!source.readSince) throw new Problem(409, `a source of type ${source.type} cannot be read back`);
    return json(
      202,
      backfillView(await requestBackfill(call.gateway, source, { ...call.query, requestedBy: client.name })),
    );
  },
};

export const SOURCE_ROUTES: Route[] = [getSources, getSetAside, postBackfill];
