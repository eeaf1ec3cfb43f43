// The sample alert, grown in one direction at a time.
import { MAX_BYTES } from '../lib/cap/read.ts';
import { freshAlert } from './pipeline.ts';

const repeating = (pattern: RegExp) => (count: number) => freshAlert().replace(pattern, (found) => found.repeat(count));

function ring(vertices: number): string {
  const points = Array.from({ length: vertices }, (_, index) => {
    const angle = (2 * Math.PI * index) / vertices;
    return `${(37.77 + Math.sin(angle) / 10).toFixed(7)},${(-87.11 + Math.cos(angle) / 10).toFixed(7)}`;
  });
  return [...points, points[0]].join(' ');
}

/** Each makes a new alert with that many of the thing. Those of text are sentences. */
export const GROWN = {
  text: (count: number) => freshAlert().replace(/(?<=<description>)[^<]*/, (found) => `${found} `.repeat(count)),
  infos: repeating(/<info>.*<\/info>/s),
  areas: repeating(/<area>.*<\/area>/s),
  vertices: (count: number) => freshAlert().replace(/(?<=<polygon>)[^<]*/, ring(count)),
} satisfies Record<string, (count: number) => string>;

/** The count that comes closest to the limit of 4 MiB. */
export function mostOf(grow: (count: number) => string): number {
  const [at10, at20] = [Buffer.byteLength(grow(10)), Buffer.byteLength(grow(20))];
  return 10 + Math.floor(((MAX_BYTES - at10) * 10) / (at20 - at10));
}

/** An Update of the alerts with these identifiers, all sent at that time. */
export function updateOf(earlier: readonly string[], sent: number, identifier?: string): string {
  const xml = freshAlert(identifier, sent);
  const field = (name: string): string => new RegExp(`<${name}>([^<]*)`).exec(xml)?.[1] ?? '';
  const references = earlier.map((each) => `${field('sender')},${each},${field('sent')}`).join(' ');
  return xml
    .replace('<msgType>Alert', '<msgType>Update')
    .replace('<info>', `<references>${references}</references><info>`);
}

export const names = (stem: string, count: number): string[] =>
  Array.from({ length: count }, (_, index) => `${stem}-${index}`);
