import * as z from 'zod';
import { INBOUND_BUS } from '../../adapters/eventbridge/inbound.ts';
import { quote } from '../../cap/finding.ts';
import type { Gateway } from '../../gateway/gateway.ts';
import { requestBackfill } from '../../gateway/poll.ts';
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

async function sourceView({ store }: Gateway, { name, type, everySeconds }: Listed): Promise<Shape<'Source'>> {
  const [record, backfill] = await Promise.all([store.sources.read(name), store.sources.readBackfill(name)]);
  const setAside: Shape<'Source'>['setAside'] = [];
  for await (const { id, label, at, detail, findings } of store.lists.setAside(name))
    if (setAside.push({ id, label, at: iso(at), detail, findings }) === SET_ASIDE_LISTED) break;
  return {
    name,
    type,
    everySeconds,
    ...healthView(record ?? {}),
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

const getSetAside: Route = {
  method: 'GET',
  path: '/v1/sources/{source}/set-aside/{id}',
  role: 'read',
  name: 'getSetAside',
  summary: 'A document that was set aside, as it was received',
  replies: { 200: ['The document', 'cap'], 404: ['There is no such source or document'] },
  async handle(call) {
    const { sources, contents } = call.gateway.store;
    const { id = '' } = call.parameters;
    const name = call.parameters.source === INBOUND_BUS ? INBOUND_BUS : sourceInPath(call).name;
    const content = /^[\da-f]{32}$/.test(id) && (await sources.readSetAside(name, id));
    if (!content) throw new Problem(404, `nothing was set aside as ${quote(id)}`);
    const body = (await contents.load(content)).toString('base64');
    return { statusCode: 200, headers: { 'content-type': 'application/cap+xml' }, body, isBase64Encoded: true };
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
