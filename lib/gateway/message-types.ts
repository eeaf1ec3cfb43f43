// What each type of CAP message does in a chain. The rest of the gateway asks this table, and never compares types.
import type { MsgType } from '../cap/model.ts';
import type { Ending } from '../store/records.ts';

export interface Policy {
  /** The state that it gives its ancestors. */
  ends?: Ending['state'];
  /** It warns the public, and is in force until it ends or expires. */
  isWarning?: true;
  /**
   * It calls a warning off. So it is always urgent, is tried for as long as that warning lasts, needs no approval if
   * the public may have the warning, and gives way to a successor only where that successor may have arrived.
   */
  isCancel?: true;
  /** The ancestors that it waits for while they have yet to go out. Every type waits for an ancestor in flight. */
  waitsFor: readonly ('cancel' | 'warning')[];
  /** Whoever follows it also follows its ancestors. If an Ack did this, anyone could cancel by way of an Ack. */
  passesOnAncestors?: true;
  /** From a recipient, it says that the message which it references was not used. */
  reportsRefusal?: true;
}

// prettier-ignore
const POLICIES: Record<MsgType, Policy> = {
  Alert:  {                     isWarning: true,      waitsFor: ['cancel'],            passesOnAncestors: true },
  Update: { ends: 'superseded', isWarning: true,      waitsFor: ['cancel'],            passesOnAncestors: true },
  Cancel: { ends: 'cancelled',  isCancel: true,       waitsFor: [],                    passesOnAncestors: true },
  Ack:    {                                           waitsFor: ['cancel'] },
  Error:  {                     reportsRefusal: true, waitsFor: ['cancel', 'warning'], passesOnAncestors: true },
};

/** Takes an alert, its summary or its row in a list; or its record. */
export function policyOf(message: { msgType: MsgType } | { summary: { msgType: MsgType } }): Policy {
  return POLICIES['summary' in message ? message.summary.msgType : message.msgType];
}

export function supersedes(message: Parameters<typeof policyOf>[0]): boolean {
  return policyOf(message).ends !== undefined;
}
