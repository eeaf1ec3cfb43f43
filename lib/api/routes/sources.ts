import { isUtf8 } from 'node:buffer';
import * as z from 'zod';
import { INBOUND_BUS } from '../../adapters/eventbridge/inbound.ts';
import { quote } from '../../cap/finding.ts';
import { markupOf, rootNameOf } from '../../cap/wrapper/root.ts';
import type { Gateway } from '../../gateway/gateway.ts';
import { withStall } from '../../gateway/queries/overview.ts';
import { requestBackfill } from '../../gateway/polling/poll.ts';
import { BACKFILL_BY, type Source } from '../../gateway/source.ts';
import { seenListOf, type BackfillRecord, type SetAside } from '../../store/sources.ts';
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

function setAsideView({ id, label, at, detail, findings, seen }: SetAside): Shape<'SetAside'> {
  return { id, label, at: iso(at), detail, findings, seen: seen && { by: seen.by, at: iso(seen.at) } };
}

async function firstOf(rows: AsyncIterable<SetAside>, most: number): Promise<SetAside[]> {
  const first: SetAside[] = [];
  for await (const row of rows) if (first.push(row) === most) break;
  return first;
}

async function listSetAside(
  { store }: Gateway,
  name: string,
): Promise<Pick<Shape<'Source'>, 'setAside' | 'moreUnseen'>> {
  const [unseenRows, seen] = await Promise.all([
    firstOf(store.lists.setAside(name), SET_ASIDE_LISTED + 1),
    firstOf(store.lists.setAside(seenListOf(name)), SET_ASIDE_LISTED),
  ]);
  // A document that is marked during these reads may be in both lists.
  const unseen = unseenRows.filter(({ id }) => seen.every((each) => each.id !== id));
  const listed = [...unseen, ...seen].slice(0, SET_ASIDE_LISTED).sort((a, b) => b.at - a.at);
  return { setAside: listed.map(setAsideView), moreUnseen: unseenRows.length > SET_ASIDE_LISTED };
}

async function sourceView(gateway: Gateway, { name, type, everySeconds }: Listed): Promise<Shape<'Source'>> {
  const { sources } = gateway.store;
  const [record, backfill, setAside] = await Promise.all([
    sources.read(name),
    sources.readBackfill(name),
    listSetAside(gateway, name),
  ]);
  const health = everySeconds === undefined ? {} : withStall(record, everySeconds, gateway.now());
  return {
    name,
    type,
    everySeconds,
    ...healthView(health),
    stalled: health.stalled ?? false,
    backlog: record?.backlog ?? 0,
    cursor: record?.cursor,
    ...setAside,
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
    const listed: Listed[] = [...gateway.sources.values(), { name: INBOUND_BUS, type: INBOUND_BUS }];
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

/** Runs `find` on the document that the path names, and answers 404 if it finds nothing. */
async function withSetAside<Found>(
  call: Call,
  find: (source: string, id: string) => Promise<Found | undefined>,
): Promise<Found> {
  const { source, id = '' } = call.parameters;
  const name = source === INBOUND_BUS ? INBOUND_BUS : sourceInPath(call).name;
  const found = /^[\da-f]{32}$/.test(id) ? await find(name, id) : undefined;
  if (found === undefined) throw new Problem(404, `nothing was set aside as ${quote(id)}`);
  return found;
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
    const bytes = await contents.load(await withSetAside(call, (source, id) => sources.readSetAside(source, id)));
    const headers = { 'content-type': mediaTypeOf(bytes) };
    return { statusCode: 200, headers, body: bytes.toString('base64'), isBase64Encoded: true };
  },
};

const postSeen: Route = {
  method: 'POST',
  path: '/v1/sources/{source}/set-aside/{id}/seen',
  role: 'operate',
  name: 'markSetAsideSeen',
  summary: 'Mark a document that was set aside as seen. It stays readable, and a repeat changes nothing.',
  replies: { 200: ['The entry, with who first marked it', 'SetAside'], 404: ['There is no such source or document'] },
  async handle(call, client) {
    const { store, log } = call.gateway;
    const seen = { by: client.name, at: call.gateway.now() };
    const entry = await withSetAside(call, (source, id) => store.sources.markSeen(source, id, seen));
    if (entry.seen?.at === seen.at)
      log.info('set-aside document seen', { source: call.parameters.source, label: entry.label, by: entry.seen.by });
    return json(200, setAsideView(entry));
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

export const SOURCE_ROUTES: Route[] = [getSources, getSetAside, postSeen, postBackfill];
