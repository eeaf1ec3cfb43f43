import { readCap, type CapDocument, type Reading } from '../cap/read.ts';
import type { Rule } from '../cap/rules.ts';
import { EAS_RULES } from './eas/profile.ts';
import { excusingAvoid, IPAWS_DRAFT_RULES } from './ipaws/draft-profile.ts';
import { IPAWS_RULES } from './ipaws/profile.ts';
import { NWEM_RULES } from './nwem/profile.ts';
import { NWS_RULES } from './nws/profile.ts';
import { SAME_ADVICE } from './same/advice.ts';
import { CMAS_RULES } from './wea/cmas-profile.ts';
import { WEA_RULES } from './wea/profile.ts';

const RULES = {
  cap: SAME_ADVICE,
  eas: [...SAME_ADVICE, ...EAS_RULES],
  nwem: [...SAME_ADVICE, ...NWEM_RULES],
  ipaws: [...SAME_ADVICE, ...IPAWS_RULES],
  'ipaws-1.1': [...SAME_ADVICE, ...IPAWS_DRAFT_RULES],
  wea: [...SAME_ADVICE, ...WEA_RULES],
  cmas: [...SAME_ADVICE, ...CMAS_RULES],
  nws: [...SAME_ADVICE, ...NWS_RULES],
} satisfies Record<string, readonly Rule[]>;

export type Profile = keyof typeof RULES;
export const PROFILES = Object.keys(RULES) as Profile[];

export function isProfile(name: string): name is Profile {
  return Object.hasOwn(RULES, name);
}

export interface ReadAlertOptions {
  /** A channel's rules, to check beside CAP's own. */
  profile?: Profile | undefined;
  /** The charset that came with the bytes, as in an HTTP Content-Type. */
  charset?: string | undefined;
}

/** Reads and validates CAP 1.0, 1.1 or 1.2. Bad input never throws: it gives findings, and `usable: false`. */
export function readAlert(input: Uint8Array | string, options: ReadAlertOptions = {}): Reading {
  return readDocument(input, options).reading;
}

export function readDocument(input: Uint8Array | string, { profile = 'cap', charset }: ReadAlertOptions): CapDocument {
  if (!isProfile(profile)) throw new RangeError(`there is no profile ${String(profile)}; use ${PROFILES.join(', ')}`);
  const document = readCap(input, { charset, rules: RULES[profile] });
  return profile === 'ipaws-1.1' ? { ...document, reading: excusingAvoid(document.reading) } : document;
}
