import { MAX_CHAIN } from '../lib/gateway/chain/walk.ts';
import type { Benchmark } from './benchmark.ts';
import { quantile } from './compare.ts';
import { withGateways, type GatewayProcess, type Usage } from './gateway-process.ts';
import { GROWN, mostOf, names, updateOf } from './large-alerts.ts';
import { freshAlert } from './pipeline.ts';

const ROUNDS = 3;
const FACTOR = 10;
const SHORT_CHAIN = 6;

type Grow = (count: number) => string;

async function accept(gateway: GatewayProcess, xml: string): Promise<string> {
  const said = await gateway.request('/v1/alerts', xml);
  if (!said.startsWith('202')) throw new Error(`an alert was not accepted: ${said.slice(0, 500)}`);
  return said;
}

async function growth(gateway: GatewayProcess, name: string, count: number, grow: Grow): Promise<string> {
  await accept(gateway, grow(count));
  const [small, large]: [Usage[], Usage[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    small.push(await gateway.measure(() => accept(gateway, grow(count))));
    large.push(await gateway.measure(() => accept(gateway, grow(count * FACTOR))));
  }
  const column = (key: keyof Usage, scale: number, unit: string): string => {
    const median = (side: Usage[]): number =>
      quantile(
        side.map((usage) => usage[key] / scale),
        0.5,
      );
    const [from, to] = [median(small), median(large)];
    return `${from.toFixed(0)} to ${to.toFixed(0)} ${unit}, ratio ${(to / from).toFixed(1)}`.padEnd(32);
  };
  const sizes = `${name}, ${count} to ${count * FACTOR}`.padEnd(30);
  return (sizes + column('cpuMilliseconds', 1, 'ms') + column('allocatedBytes', 1024 * 1024, 'MB')).trimEnd();
}

/** Stores one chain, and gives a maker of Updates that have that many of its messages behind them. */
async function storeChain(gateway: GatewayProcess, length: number, sent: number): Promise<Grow> {
  const chain = names('link', length);
  await accept(gateway, freshAlert(chain[0], sent));
  for (let at = 1; at < length; at++) await accept(gateway, updateOf(chain.slice(at - 1, at), sent, chain[at]));
  return (count) => updateOf(chain.slice(count - 1, count), sent);
}

async function growths(gateway: GatewayProcess): Promise<string[]> {
  const lines: string[] = [];
  for (const [name, grow] of Object.entries(GROWN))
    lines.push(await growth(gateway, name, Math.floor(mostOf(grow) / FACTOR), grow));
  const sent = Date.now();
  let serial = 0;
  const referencing: Grow = (count) => updateOf(names(`unseen-${serial++}`, count), sent);
  lines.push(await growth(gateway, 'references', MAX_CHAIN / FACTOR / 2, referencing));
  lines.push(await growth(gateway, 'chain', SHORT_CHAIN, await storeChain(gateway, SHORT_CHAIN * FACTOR, sent)));
  return lines;
}

export const benchmark: Benchmark = {
  title: 'accept an alert of ten times the size, for every kind of destination',
  run: async () => [
    `CPU time and heap allocated in the API's process; medians of ${ROUNDS}. The target is a ratio of about ${FACTOR} at most.`,
    ...(await withGateways((inProcess) => inProcess(growths))),
  ],
};
