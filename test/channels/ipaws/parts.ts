// Parts of alerts that the tests of the IPAWS channels share.
import { pair } from '../../support/alerts.ts';

export const SENT = '2026-04-12T14:05:00-05:00';
export const CIV = pair('EAS-ORG', 'CIV');

export const blocking = (...channels: string[]) => channels.map((channel) => pair('BLOCKCHANNEL', channel));
export const sameEvent = (...codes: string[]) => codes.map((code) => pair('SAME', code));

export const areaWith = (...geocode: ReturnType<typeof pair>[]) => ({
  areaDesc: 'Sample Valley',
  polygon: [] as string[],
  circle: [] as string[],
  geocode,
});

/** A convex polygon of so many points, the closing one included. */
export function ringOf(points: number) {
  const corner = (index: number) => {
    const angle = (2 * Math.PI * (index % (points - 1))) / (points - 1);
    return `${(37 + Math.sin(angle)).toFixed(4)},${(-87 + Math.cos(angle)).toFixed(4)}`;
  };
  return Array.from({ length: points }, (_, index) => corner(index)).join(' ');
}

export const codesOf = (changes: { code: string }[]) => changes.map(({ code }) => code);

/** The findings, as "level code", whose codes start with a profile's prefix. */
export const under = (prefix: string, findings: string[]) => findings.filter((each) => each.includes(` ${prefix}.`));
