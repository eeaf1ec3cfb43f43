import type { Info } from '../../cap/model.ts';
import { parameterValues } from '../../cap/named-values.ts';

export const ORIGINATORS = ['EAS', 'CIV', 'WXR', 'PEP'] as const;
export type Originator = (typeof ORIGINATORS)[number];

/** Of a repeated parameter, EAS reads the first. */
export function firstParameter(info: Info, name: 'EAS-ORG' | 'EAS-Must-Carry' | 'EASText'): string | undefined {
  return parameterValues(info, name)[0];
}

/** CIV where the alert names no originator, and nothing where it names one that does not exist. */
export function originatorOf(info: Info): Originator | undefined {
  const code = (firstParameter(info, 'EAS-ORG') ?? 'CIV').toUpperCase();
  return ORIGINATORS.find((originator) => originator === code);
}

/** A governor's message, which a station airs whatever its originator and event filters say. */
export function isMustCarry(info: Info): boolean {
  return firstParameter(info, 'EAS-Must-Carry')?.toUpperCase() === 'TRUE';
}
