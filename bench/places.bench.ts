import { readFileSync } from 'node:fs';
// The built package, since tsx adds work to every function that it compiles.
import { readAlert, writeAlert, type Alert } from 'cap-gateway';
import { createDestination } from '../dist/lib/adapters/registry.js';
import { destinationSchema } from '../dist/lib/adapters/schemas.js';
import type { Destination } from '../dist/lib/gateway/destination.js';
import { matchDestinations } from '../dist/lib/gateway/routing/filter.js';
import type { Benchmark } from './benchmark.ts';

const [LONGITUDE, LATITUDE] = [-87.1, 37.7];
const ORIGIN = { kind: 'client', name: 'eoc' } as const;
const [WARM_UP_ROUNDS, ROUNDS, ROUND_MILLISECONDS] = [3, 15, 100];

/** A closed ring with bays and capes, as [longitude, latitude]. */
function blob(x: number, y: number, radius: number, points: number): number[][] {
  return Array.from({ length: points }, (_, index) => {
    const angle = (2 * Math.PI * (index % (points - 1))) / (points - 1);
    const reach = radius * (1 + 0.2 * Math.sin(7 * angle));
    return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
  });
}

/** Ten by ten shapes of 100 points, side by side. */
function destinations(spacing: number): Promise<Destination[]> {
  const made = Array.from({ length: 100 }, (_, index) => {
    const [x, y] = [LONGITUDE + ((index % 10) - 4.5) * spacing, LATITUDE + (Math.floor(index / 10) - 4.5) * spacing];
    const geometry = { type: 'Polygon', coordinates: [blob(x, y, spacing / 2, 100)] };
    const settings = { name: `d${index}`, type: 'webhook', url: 'https://hook.example', secret: { env: 'SECRET' } };
    return createDestination(destinationSchema.parse({ ...settings, match: { areas: { geometry } } }), async () => '');
  });
  return Promise.all(made);
}

function sample(points: number): { bytes: Buffer; alert: Alert } {
  const { alert } = readAlert(readFileSync(new URL('../events/evacuation.xml', import.meta.url)));
  if (!alert) throw new Error('events/evacuation.xml is not usable');
  const polygon = blob(LONGITUDE, LATITUDE, 0.4, points).map(([x, y]) => `${y.toFixed(6)},${x.toFixed(6)}`);
  alert.info[0].area = [{ areaDesc: 'The valley', polygon: [polygon.join(' ')], circle: [], geocode: [] }];
  return { bytes: Buffer.from(writeAlert(alert).xml), alert };
}

/** What is worked out about an area is remembered, so each call gets areas that have not been seen. */
function match(to: ReturnType<typeof destinations>, alert: Alert): Promise<unknown[]> {
  const info = alert.info.map((each) => ({ ...each, area: each.area.map((area) => ({ ...area })) }));
  return matchDestinations(to, { ...alert, info }, ORIGIN);
}

/** CPU microseconds a call. */
async function costOf(job: () => unknown): Promise<number> {
  const end = performance.now() + ROUND_MILLISECONDS;
  const before = process.cpuUsage();
  let calls = 0;
  for (; performance.now() < end; calls++) await job();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / calls;
}

/** In alternating rounds, so that whatever else the machine is doing slows both alike. */
async function ratio(job: () => unknown, base: () => unknown, target: number): Promise<string> {
  const rounds: number[][] = [];
  while (rounds.length < WARM_UP_ROUNDS + ROUNDS) rounds.push([await costOf(job), await costOf(base)]);
  const median = (of: (round: number[]) => number): number =>
    rounds
      .slice(WARM_UP_ROUNDS)
      .map(of)
      .sort((a, b) => a - b)[Math.floor(ROUNDS / 2)];
  const [ours, theirs] = [0, 1].map((side) => median((round) => round[side]).toFixed(0));
  return `${ours} µs against ${theirs} µs: ${median(([a, b]) => a / b).toFixed(1)} times (the target is ${target} or less)`;
}

export const benchmark: Benchmark = {
  title: "match a polygon against 100 destinations' shapes of 100 points each",
  async run() {
    const [small, medium, large] = [100, 1000, 10_000].map(sample);
    const lines = [`CPU time, medians of ${ROUNDS} rounds`];
    for (const [layout, spacing] of [
      ['spread over a state', 0.4],
      ['crowded round the alert', 0.1],
    ] as const) {
      const to = await destinations(spacing);
      const matching =
        ({ alert }: typeof small) =>
        () =>
          match(to, alert);
      const arriving =
        ({ bytes }: typeof small) =>
        () =>
          match(to, readAlert(bytes).alert as Alert);
      lines.push(
        `shapes ${layout}, of which ${(await match(to, small.alert)).length} match`,
        `  100 points, matching against reading      ${await ratio(matching(small), () => readAlert(small.bytes), 10)}`,
        `  10,000 against 1,000 points, matching     ${await ratio(matching(large), matching(medium), 15)}`,
        `  10,000 against 1,000, reading and matching ${await ratio(arriving(large), arriving(medium), 15)}`,
      );
    }
    return lines;
  },
};
