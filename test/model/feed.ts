// The source: an Atom feed on loopback, which the real feed adapter reads, and which fails as the seed says.
import { createServer } from 'node:http';
import { SECOND } from '../../lib/cap/time.ts';
import type { Source } from '../../lib/gateway/source.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import type { Invocation } from './history.ts';
import type { Message } from './messages.ts';
import type { Submission } from './scenario.ts';
import type { Storm } from './storm.ts';
import { START } from './timeline.ts';

const entryOf = ({ message, xml }: Submission) =>
  `<entry><id>${message.name}</id><content type="text/xml">${xml.replace(/^<\?xml.*?\?>/, '')}</content></entry>`;

export async function startFeed() {
  /** For the read that is under way. The timeline makes one at a time. */
  let page: string | undefined;
  const server = createServer((_, response) => response.writeHead(page ? 200 : 503).end(page));
  server.keepAliveTimeout = 0;

  /** The real adapter, with its reads put on the timeline. `onRead` is told what a whole page listed. */
  function reached(storm: Storm, by: Invocation, source: Source, onRead: (listed: Message[]) => void): Source {
    const { timeline, random, history } = storm;
    const read: Source['read'] = (...terms) => {
      const fault = storm.strike('feed', ['is down', 'is slow', 'is cut short']);
      const delay = () => (fault === 'is slow' ? random.between(1, 5 * SECOND) : storm.latency());
      return storm.request(by, delay(), async () => {
        const listings = history.scenario.listings.filter(({ at }) => START + at <= timeline.now);
        const newestFirst = listings.toSorted((a, b) => b.at - a.at);
        const whole = `<feed xmlns="http://www.w3.org/2005/Atom">${newestFirst.map(entryOf).join('')}</feed>`;
        page = fault === 'is cut short' ? whole.slice(0, random.between(50, whole.length - 1)) : whole;
        if (fault === 'is down') page = undefined;
        if (page === whole) onRead(listings.map(({ message }) => message));
        timeline.note(
          `${by.label} read: the feed ${fault ?? 'is well'}, with [${listings.map((each) => each.message.name)}]`,
        );
        const batch = await source.read(...terms);
        return { after: delay(), reply: () => batch };
      });
    };
    return { ...source, read };
  }
  return { url: await listenOnLoopback(server), reached, close: () => closeServer(server) };
}
