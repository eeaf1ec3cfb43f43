import type { Info } from '../cap/model.ts';
import { parameterValues } from '../cap/named-values.ts';

export type BlockableChannel = 'EAS' | 'CMAS' | 'NWEM' | 'PUBLIC';

/**
 * Whether IPAWS's BLOCKCHANNEL parameter keeps a message off a channel.
 * A block in any info counts, and so does one in a list, since airing what was blocked cannot be undone.
 */
export function isBlocked(infos: readonly Info[], channel: BlockableChannel): boolean {
  return infos.some((info) =>
    parameterValues(info, 'BLOCKCHANNEL').some((value) => channelsIn(value.toUpperCase()).includes(channel)),
  );
}

/** The names in one value of BLOCKCHANNEL, which some senders write as a list. */
export function channelsIn(value: string): string[] {
  return value.split(/[\s,;]+/).filter(Boolean);
}
