import type { Profile } from '../../lib/channels/profiles.ts';
import { post } from '../api/request.ts';
import type { Report } from '../api/shapes.ts';
import type { ShownFinding } from '../parts/findings.tsx';

export const PROFILE_NAMES: Record<Profile, string> = {
  cap: 'CAP',
  ipaws: 'IPAWS',
  eas: 'EAS',
  wea: 'WEA',
  nwem: 'NWEM',
  nws: 'NWS',
  'ipaws-1.1': 'IPAWS draft (CAP 1.1)',
  cmas: 'CMAS (2007)',
};

export type Reports = [Profile, Report][];

export function validate(body: string | Uint8Array<ArrayBuffer>, profiles: readonly Profile[]): Promise<Reports> {
  return Promise.all(
    profiles.map(async (profile): Promise<Reports[number]> => [
      profile,
      await post<'Report'>(`v1/validate?profile=${profile}`, body),
    ]),
  );
}

/** Every profile repeats CAP's own findings, so each finding is given once, with the profiles that made it. */
export function merged(reports: Reports): ShownFinding[] {
  const found = new Map<string, ShownFinding>();
  for (const [profile, { findings }] of reports) {
    for (const finding of findings) {
      const same = JSON.stringify(finding);
      const profiles = new Set([...(found.get(same)?.profiles ?? []), PROFILE_NAMES[profile]]);
      found.set(same, reports.length > 1 ? { ...finding, profiles: [...profiles] } : finding);
    }
  }
  return [...found.values()];
}
