import { BREACHES, EXCEPTIONS } from './breach.ts';
import type { Tally } from './model.ts';

const HEADLINES = {
  lost: 'accepted alerts lost',
  'out of order': 'out of order',
  'sent after expiry': 'warnings sent after expiry',
};

export const line = (count: number | string, label: string) => `${count.toLocaleString('en-US').padStart(9)}  ${label}`;

export const repeatsLine = (repeats: number, deliveries: number) =>
  line(
    `${((100 * repeats) / Math.max(deliveries, 1)).toFixed(2)}%`,
    `repeats (${repeats} beside ${deliveries} deliveries)`,
  );

/** The figures of many runs, as lines to print. */
export function figuresOf({ counts }: Tally) {
  const countOf = (name: string) => counts[name] ?? 0;
  const total = (names: string[]) => names.reduce((sum, name) => sum + countOf(name), 0);
  const faults = Object.keys(counts).filter((name) => name.startsWith('fault: '));
  return [
    line(countOf('runs'), 'runs'),
    line(
      countOf('accepted'),
      `alerts accepted (in the feed ${countOf('polled')}, Acks and Errors ${countOf('answers')})`,
    ),
    line(
      countOf('deliveries'),
      `deliveries (webhook ${countOf('hook')}, EAS ${countOf('radio')}, WEA ${countOf('phones')}, HazCollect ${countOf('nws')}, IPAWS ${countOf('fema')})`,
    ),
    line(total(['release', 'retry', 'discard']), 'releases, retries and discards'),
    line(countOf('blobs'), 'blobs'),
    line(countOf('probes'), 'probes of a destination that was down'),
    line(total(faults), 'faults injected'),
    ...Object.entries(HEADLINES).map(([name, label]) => line(countOf(name), label)),
    line(total(Object.keys(BREACHES).filter((name) => !(name in HEADLINES))), 'other breaches'),
    ...EXCEPTIONS.map((name) => line(countOf(name), `counted apart: ${name}`)),
    repeatsLine(countOf('repeats'), countOf('deliveries')),
  ];
}
