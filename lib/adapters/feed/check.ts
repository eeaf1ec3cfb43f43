// Trying a feed: its first page, where its links lead, and one of them.
import { SECOND } from '../../cap/time.ts';
import { notice, ok, problem, type Probe, type Result } from '../../gateway/checkup.ts';
import { messageOf } from '../../gateway/gateway.ts';
import { FeedClient } from './client.ts';
import { readPage } from './page.ts';
import { firstPageOf, roomFor, TOO_MUCH, type Feed } from './read.ts';

export async function checkFeed(feed: Feed, { now, signal }: Probe): Promise<Result[]> {
  const { settings, token } = feed;
  const client = new FeedClient(settings, token, now);
  const reply = await client.get(firstPageOf(feed, now - settings.overlapSeconds * SECOND), 'feed', signal);
  const { kind, offers, next, isWhole, roomLeft } = readPage(reply, client, roomFor(settings));
  const listed = `${kind}, which lists ${offers.length}${next ? ' on its first page' : ''}`;
  const results = [isWhole ? ok('connection', listed) : problem('connection', `${kind} that is cut short`)];
  if (roomLeft < 0) results.push(problem('connection', TOO_MUCH));

  const refusals = [
    ...offers.map(({ link }) => link && client.refusalOf(link, "an entry's link")),
    next && client.refusalOf(next, 'the link to the next page'),
  ];
  for (const refusal of [...new Set(refusals)].slice(0, 10))
    if (refusal !== undefined) results.push(problem('authority', refusal));

  const sample = offers.find(({ link }) => link && client.refusalOf(link) === undefined);
  const tried = await sample?.load(signal).then(
    () => ok('connection', `${sample.label} links to an alert`),
    (fault: unknown) => problem('connection', `${sample.label} was not fetched: ${messageOf(fault)}`),
  );
  if (tried) results.push(tried);
  if (settings.contact === undefined)
    results.push(notice('login', 'set "contact", so that the owner of the feed can tell who polls it'));
  return results;
}
