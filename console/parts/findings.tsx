import type { VNode } from 'preact';
import type { Change, Finding } from '../../lib/cap/finding.ts';
import { Badge, LEVEL_TONES } from './badges.tsx';

/** `profiles` names those that found it, where several were asked. */
export type ShownFinding = Finding & { profiles?: string[] };

export function FindingLine({ finding: { level, message, code, profiles } }: { finding: ShownFinding }): VNode {
  return (
    <>
      <Badge tone={LEVEL_TONES[level]}>{level}</Badge> {message} <code class="quiet">{code}</code>
      {profiles && <span class="quiet"> · {profiles.join(', ')}</span>}
    </>
  );
}

export function Findings({ findings }: { findings: readonly Finding[] }): VNode {
  return (
    <ul class="remarks">
      {findings.map((finding) => (
        <li>
          <FindingLine finding={finding} />
        </li>
      ))}
    </ul>
  );
}

export function Changes({ changes }: { changes: readonly Change[] }): VNode {
  return (
    <ul class="remarks bullets">
      {changes.map(({ code, message }) => (
        <li>
          {message} <code class="quiet">{code}</code>
        </li>
      ))}
    </ul>
  );
}
