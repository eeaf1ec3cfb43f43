import { createDestination } from '../../lib/adapters/registry.ts';
import { destinationSchema } from '../../lib/adapters/schemas.ts';
import type { Area } from '../../lib/cap/model.ts';
import { matchAlert } from '../../lib/gateway/routing/filter.ts';
import { anAlert, anArea, pair } from '../support/alerts.ts';
import { HOOK_SECRET } from '../support/receivers.ts';
import { hook } from '../support/rig.ts';

export const box = (west: number, south: number, east: number, north: number) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];
export const polygon = (...coordinates: number[][][]) => ({ type: 'Polygon', coordinates });
export const capRing = (ring: number[][]) => ring.map(([x, y]) => `${y},${x}`).join(' ');

export const drawn = (...rings: number[][][]): Area => ({ ...anArea(), polygon: rings.map(capRing) });
export const circled = (...circle: string[]): Area => ({ ...anArea(), circle });
/** SAME and UGC codes, told apart by their form. */
export const coded = (...codes: string[]): Area => ({
  ...anArea(),
  geocode: codes.map((code) => pair(/^\d/.test(code) ? 'SAME' : 'UGC', code)),
});
export const alertIn = (...area: Area[]) => anAlert({ info: { area } });

/** Well inside Daviess County, Kentucky (021059), and Allegheny County, Pennsylvania (042003). */
export const DAVIESS = box(-87.13, 37.68, -87.09, 37.72);
export const ALLEGHENY = box(-80.02, 40.42, -79.96, 40.46);

export const settingsWith = (areas: object) =>
  hook({ url: 'https://hook.example', secret: { env: 'S' }, match: { areas } });

export function destinationFor(areas: object, zoneFile?: string) {
  const settings = settingsWith(zoneFile === undefined ? areas : { ...areas, zoneCounties: 'zones' });
  return createDestination(destinationSchema.parse(settings), async (secret) =>
    'file' in secret ? zoneFile! : HOOK_SECRET,
  );
}

/** `yes`, `no`, or why it could not be worked out. */
export async function verdictOn(areas: object, area: Area | Area[], zoneFile?: string) {
  const origin = { kind: 'client', name: 'eoc' } as const;
  const match = await matchAlert(await destinationFor(areas, zoneFile), alertIn(...[area].flat()), origin);
  return match.matches ? (match.note ?? 'yes') : 'no';
}
