// A document, line by line, with each finding under its line.
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { LEVEL_TONES } from './badges.tsx';
import { FindingLine, type ShownFinding } from './findings.tsx';
import { counted } from './wording.ts';

/** A document may have 100,000 lines. Past these, only the lines round a finding are drawn unasked. */
const LINES_AT_A_TIME = 1000;
const CONTEXT = [-2, -1, 0, 1, 2];

export function Listing({ text, findings }: { text: string; findings: readonly ShownFinding[] }): VNode {
  const [most, setMost] = useState(LINES_AT_A_TIME);
  const lines = useMemo(() => text.replace(/\r?\n$/, '').split(/\r\n?|\n/), [text]);
  const byLine = new Map<number, ShownFinding[]>();
  for (const finding of findings) {
    const line = Math.min(Math.max(finding.line, 1), lines.length);
    byLine.set(line, [...(byLine.get(line) ?? []), finding]);
  }
  const isShown = (line: number): boolean => line <= most || CONTEXT.some((step) => byLine.has(line + step));
  const shown = lines.map((_, index) => index + 1).filter(isShown);
  return (
    <>
      <ol class="listing">
        {shown.map((line) => (
          <li key={line} value={line} class={byLine.has(line) ? 'found' : undefined}>
            <span class="number">{line}</span>
            <code>{lines[line - 1]}</code>
            {byLine.get(line)?.map((finding) => (
              <p class={`finding ${LEVEL_TONES[finding.level]}`}>
                <FindingLine finding={finding} />
              </p>
            ))}
          </li>
        ))}
      </ol>
      {shown.length < lines.length && (
        <button type="button" onClick={() => setMost(most + LINES_AT_A_TIME)}>
          Show more ({counted(lines.length - shown.length, 'line')} hidden)
        </button>
      )}
    </>
  );
}
