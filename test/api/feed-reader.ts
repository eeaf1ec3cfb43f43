// Reads the feeds as a subscriber would, with a parser that is not ours.
import { parseAtomFeed } from 'feedsmith';
import { keyOf, type Rig } from '../support/rig.ts';

export const withKey = { authorization: `Bearer ${keyOf('eoc')}` };

export async function readAtom(url: string, headers = {}) {
  const response = await fetch(url, { headers });
  const text = await response.text();
  if (!response.ok) throw new Error(`HTTP ${response.status}: ${text}`);
  const feed = parseAtomFeed(text);
  const linkOf = ({ links = [] }, rel: string) => {
    const href = links.find((link) => link.rel === rel)?.href;
    return href && new URL(href, url).href;
  };
  const entries = (feed.entries ?? []).map((entry) => ({ ...entry, cap: linkOf(entry, 'alternate')! }));
  return { text, feed, entries, ids: entries.map(({ id }) => id!.split(':').at(-1)), next: linkOf(feed, 'next') };
}

/** The ids in the feed. Both formats are read, and must agree. */
export async function listed(rig: Rig, query = '', headers: object = withKey) {
  const { ids } = await readAtom(`${rig.url}/v1/feed.atom?${query}`, headers);
  const { features } = await (await fetch(`${rig.url}/v1/feed.geojson?${query}`, { headers })).json();
  if (String(features.map(({ id }) => id)) !== String(ids)) throw new Error('the two feeds differ');
  return ids;
}
