import type { MsgType } from '../../cap/model.ts';

export interface StationReport {
  outcome: 'accepted' | 'ignored' | 'aired' | 'rejected';
  /** The call signs, or the reason. */
  detail: string;
}

/**
 * Reads a station's answer to an alert: an Ack whose note starts Accepted, Ignored or Aired on, or an Error.
 * An Error needs no set words, unless it is from the alert's own sender, who may only be owning up to a mistake.
 */
export function stationReport(msgType: MsgType, note = '', isFromAnother = false): StationReport | undefined {
  if (msgType === 'Error') {
    if (/^rejected\b/i.test(note)) return { outcome: 'rejected', detail: afterWord(note, 8) };
    return isFromAnother ? { outcome: 'rejected', detail: note } : undefined;
  }
  const word = msgType === 'Ack' ? /^(accepted|ignored|aired on)\b/i.exec(note)?.[0].toLowerCase() : undefined;
  if (word === undefined) return undefined;
  return { outcome: word === 'accepted' || word === 'ignored' ? word : 'aired', detail: afterWord(note, word.length) };
}

function afterWord(note: string, length: number): string {
  return note.slice(length).replace(/^\s*:?\s*/, '');
}
