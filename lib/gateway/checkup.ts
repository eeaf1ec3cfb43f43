// What the check of a destination or a source finds. A check sends no alert.
import { shorten } from '../cap/finding.ts';
import type { CheckResult as Result } from '../store/health.ts';

export type { Result };

export interface Probe {
  now: number;
  signal: AbortSignal;
}

export interface Checkup {
  results: Result[];
  /** Of the certificate that we sign with. */
  certificateExpiresAt?: number | undefined;
  directory?: Directory;
}

/** What somebody who composes an alert for a destination may choose from. */
export interface Directory {
  areas: { geoType: 'county' | 'zone'; code: string; name: string; state: string }[];
  cogs: { id: number; name: string }[];
  serverMode: string;
}

export interface Checkable {
  name: string;
  /** Throws, naming the cause, if a secret that it needs cannot be had or used. */
  checkSecrets(): Promise<unknown>;
  /** Tries its login, authority and certificate, as far as it has them. Each problem says what to mend. */
  check?(probe: Probe): Promise<Checkup>;
}

const resultAt =
  (level: Result['level']) =>
  (subject: Result['subject'], message: string): Result => ({ level, subject, message: shorten(message, 1000) });
export const [ok, notice, problem] = [resultAt('ok'), resultAt('notice'), resultAt('problem')];
