/**
 * - `error`: the meaning is in doubt, so the alert cannot be used.
 * - `repairable`: against the standard, but with only one meaning; the alert that was read has the repair.
 * - `warning`: advice.
 */
export type Level = 'error' | 'repairable' | 'warning';

export interface Finding {
  level: Level;
  /** Stable, for programs to act on. */
  code: string;
  message: string;
  /** Such as `/alert/info[1]/area[2]/polygon[1]`. For a missing element, where it belongs. */
  path: string;
  /** From 1. For a missing element, the line of its parent. */
  line: number;
}

/** What a rule finds. Rules see the alert and not its file, so the reader adds the line. */
export type Remark = Omit<Finding, 'line'>;

/** One way in which what is sent differs from what was received. */
export interface Change {
  code: string;
  message: string;
}

const remark =
  (level: Level) =>
  (code: string, path: string, message: string): Remark => ({ level, code, message, path });

export const error = remark('error');
export const repairable = remark('repairable');
export const warning = remark('warning');

const QUOTED_LENGTH = 80;

/** A user's text, fit to stand in a message: short, on one line, and visibly delimited. */
export function quote(text: string): string {
  return JSON.stringify(shorten(text, QUOTED_LENGTH));
}

/** Marks the cut, and never makes it inside a character. */
export function shorten(text: string, most: number): string {
  return text.length <= most ? text : `${text.slice(0, most).replace(/[\ud800-\udbff]$/, '')}...`;
}

/** Names the first few of a list that may be very long. */
export function nameSome(names: readonly string[], most = 100): string {
  const shown = names.slice(0, most).join(', ');
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

/** A fault after which nothing more can be read. */
export class Unreadable extends Error {
  readonly finding: Finding;

  constructor(code: string, line: number, message: string) {
    super(message);
    this.finding = { level: 'error', code, message, path: '/', line };
  }
}

const MOST_OF_ONE_CODE = 200;

/** Collects findings. A document can repeat one fault 100,000 times, so past a limit repeats are only counted. */
export class FindingList {
  private readonly findings: Finding[] = [];
  private readonly counts = new Map<string, { total: number; firstOmitted?: Finding }>();
  hasError = false;

  /** `describe` runs only for a finding that is kept, since working out a path and a line takes time. */
  add(level: Level, code: string, describe: () => Pick<Finding, 'message' | 'path' | 'line'>): void {
    if (level === 'error') this.hasError = true;
    const key = `${level} ${code}`;
    const count = this.counts.get(key) ?? { total: 0 };
    this.counts.set(key, count);
    if (++count.total <= MOST_OF_ONE_CODE) this.findings.push({ level, code, ...describe() });
    else count.firstOmitted ??= { level, code, ...describe() };
  }

  /** In the order of the document's lines. */
  toArray(): Finding[] {
    const all = [...this.findings];
    for (const { total, firstOmitted } of this.counts.values()) {
      if (!firstOmitted) continue;
      all.push({ ...firstOmitted, message: `and ${total - MOST_OF_ONE_CODE} more of this kind, from here on` });
    }
    return all.sort((a, b) => a.line - b.line);
  }
}
