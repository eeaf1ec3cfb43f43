// Compares what was accepted between the kills with what the receivers got.
import { MINUTE, SECOND } from '../lib/cap/time.ts';
import { PARTNER_AND_RADIO, type Site } from '../test/cli/site.ts';
import { line, repeatsLine } from '../test/model/figures.ts';
import type { Chain } from './load.ts';

/** The receiver knows when a request came, not when it left, and a loaded machine takes a while over it. */
const TIME_IN_TRANSIT = SECOND;

export function checkKills(chains: Chain[], received: Site['received']) {
  const found = { lost: [] as string[], outOfOrder: [] as string[], expired: [] as string[], unstable: [] as string[] };
  const counts = { accepted: chains.flatMap((chain) => chain.accepted).length, deliveries: 0, repeats: 0 };
  const chainOf = new Map(chains.flatMap((chain) => chain.accepted.map((id) => [id, chain])));
  const receivedOf = new Map(chains.map((chain) => [chain, [] as Site['received']]));
  for (const each of received) receivedOf.get(chainOf.get(each.data.id)!)?.push(each);

  for (const [{ alerts, accepted }, all] of receivedOf) {
    for (const destination of Object.keys(PARTNER_AND_RADIO)) {
      const got = all.filter((each) => each.destination === destination);
      const positions = got.map(({ data }) => accepted.indexOf(data.id));
      const where = (position: number) => `${accepted[position]} to ${destination}`;
      const expiryOf = (position: number) => Date.parse(alerts[position].info[0]?.expires ?? '9999-01-01');

      // The earlier ones may have been superseded, and a station is not told to cancel what it never had.
      const last = accepted.length - 1;
      const isNeedless = destination === 'radio' && alerts[last]?.msgType === 'Cancel' && got.length === 0;
      const isOwed = last >= 0 && !isNeedless && expiryOf(last) > Date.parse(alerts[last].sent) + 15 * MINUTE;
      if (isOwed && !positions.includes(last)) found.lost.push(where(last));

      for (const [index, position] of positions.entries()) {
        const first = positions.indexOf(position);
        counts[first === index ? 'deliveries' : 'repeats']++;
        if (positions.slice(0, index).some((before) => before > position)) found.outOfOrder.push(where(position));
        if (got[index].at >= expiryOf(position) + TIME_IN_TRANSIT) found.expired.push(where(position));
        if (got[index].webhookId !== got[first].webhookId) found.unstable.push(where(position));
      }
    }
  }
  return { ...found, ...counts };
}

export function figuresOfKills(rounds: number, checked: ReturnType<typeof checkKills>) {
  const breaches = Object.entries({
    'accepted alerts lost': checked.lost,
    'out of order': checked.outOfOrder,
    'warnings sent after expiry': checked.expired,
    'repeats under another id': checked.unstable,
  });
  return {
    lines: [
      line(rounds, 'rounds'),
      line(checked.accepted, 'alerts accepted'),
      ...breaches.map(([label, cases]) => line(cases.length, label)),
      repeatsLine(checked.repeats, checked.deliveries),
    ],
    failures: breaches.flatMap(([label, cases]) => cases.map((each) => `${label}: ${each}`)),
  };
}
