// The gateway's own feeds.
import { MINUTE } from '../../cap/time.ts';
import type { Audience } from '../../gateway/feeds/audience.ts';
import { readFeed } from '../../gateway/feeds/page.ts';
import { sha256 } from '../../store/keys.ts';
import { ATOM } from '../feed-atom.ts';
import type { FeedFormat, FeedHead } from '../feed-format.ts';
import { GEOJSON } from '../feed-geojson.ts';
import { feedQuery, filterOf, type FeedQuery } from '../feed-query.ts';
import type { Reply } from '../problem.ts';
import { THE_PUBLIC } from '../public-cap.ts';
import type { Call, Route } from '../route.ts';

function feedRoute(kind: 'atom' | 'geojson', name: string, format: FeedFormat): Route<FeedQuery> {
  const file = `feed.${kind}`;
  return {
    method: 'GET',
    path: `/v1/${file}`,
    role: 'read',
    name: `get${name}Feed`,
    summary: `Active public alerts and recent Cancels, newest first, as ${name}. Go on while there is a next link.`,
    query: feedQuery,
    replies: { 200: ['One page', kind], 304: ['The page is as it was, by If-None-Match'] },
    handle: (call) => serve(call, file, format, { kind: 'clients' }),
    handlePublic: (call) => serve(call, file, format, THE_PUBLIC),
  };
}

async function serve(call: Call<FeedQuery>, file: string, format: FeedFormat, audience: Audience): Promise<Reply> {
  const { gateway, event, query } = call;
  // Links are relative, so that they hold under any host and any prefix that a proxy adds.
  const base = event.rawPath.endsWith('/') ? '../' : '';
  const page = await readFeed(
    gateway,
    {
      audience,
      filter: filterOf(query),
      superseded: query.superseded ?? false,
      after: query.cursor,
      limit: query.limit,
    },
    (item) => format.item(item, `${base}alerts/${item.record.id}/cap`),
  );

  const linkTo = (cursor: string | undefined): string => withCursor(file, event.rawQueryString, cursor);
  const links: FeedHead['links'] = [
    { rel: 'self', href: base + linkTo(query.cursor) },
    { rel: 'first', href: base + linkTo(undefined) },
  ];
  if (page.next !== undefined) links.push({ rel: 'next', href: base + linkTo(page.next) });
  const id = `urn:cap-gateway:feed:${sha256(`${event.requestContext.domainName}/${linkTo(undefined)}`).slice(0, 32)}`;
  const body = format.page(page, { id, links });

  // A later page can change while this one does not, as when an old alert is released. So its tag lasts a minute at most.
  const era = page.next === undefined ? '' : String(Math.floor(gateway.now() / MINUTE));
  const etag = `"${sha256(era + body).slice(0, 32)}"`;
  const headers = {
    etag,
    vary: 'authorization',
    'cache-control': `${audience.kind === 'public' ? 'public' : 'private'}, no-cache`,
    ...(audience.kind === 'public' && { 'access-control-allow-origin': '*' }),
  };
  if (isAmong(etag, event.headers['if-none-match'])) return { statusCode: 304, headers, body: '' };
  return { statusCode: 200, headers: { ...headers, 'content-type': format.type }, body };
}

function withCursor(file: string, rawQueryString: string, cursor: string | undefined): string {
  const parameters = new URLSearchParams(rawQueryString);
  parameters.delete('cursor');
  if (cursor !== undefined) parameters.set('cursor', cursor);
  return parameters.size > 0 ? `${file}?${parameters.toString()}` : file;
}

/** A proxy that compresses a reply makes its tag weak. */
function isAmong(etag: string, ifNoneMatch = ''): boolean {
  return ifNoneMatch.split(',').some((tag) => [etag, `W/${etag}`, '*'].includes(tag.trim()));
}

export const FEED_ROUTES: Route[] = [feedRoute('atom', 'Atom', ATOM), feedRoute('geojson', 'GeoJSON', GEOJSON)];
