// Reading an alert as a part of the document that it came in.
import type { Finding } from '../finding.ts';
import type { CapDocument, Reading } from '../read.ts';

export interface Placement {
  /** Where in the wrapper the alert starts, if lines are to be the wrapper's. */
  at?: { line: number; keepsLines: boolean } | undefined;
  /** What was found in the wrapper, and bears on the alert. None is an error. */
  findings: readonly Finding[];
}

export function lineWithin({ at }: Placement, line: number): number {
  if (!at) return line;
  return at.keepsLines ? at.line + line - 1 : at.line;
}

export function findingsWithin(placement: Placement, findings: readonly Finding[]): Finding[] {
  return [...placement.findings, ...findings.map((each) => ({ ...each, line: lineWithin(placement, each.line) }))];
}

export function placed({ reading, lineOf }: CapDocument, placement: Placement): CapDocument {
  const valid = reading.valid && placement.findings.every(({ level }) => level === 'warning');
  const moved: Reading = { ...reading, valid, findings: findingsWithin(placement, reading.findings) };
  return { reading: moved, lineOf: (path) => lineWithin(placement, lineOf(path)) };
}

type Read = (bytes: Uint8Array, charset: string | undefined) => CapDocument;

/** The same reader, but for these very bytes, which it reads in their place. */
export function placing<Reader extends { read: Read }>(reader: Reader, alert: Uint8Array, where: Placement): Reader {
  const read: Read = (bytes, charset) =>
    bytes === alert ? placed(reader.read(bytes, charset), where) : reader.read(bytes, charset);
  return { ...reader, read };
}
