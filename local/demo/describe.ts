// What a simulated destination has received, in a few lines. The first says what it is.
import type { Alert } from '../../lib/cap/model.ts';
import type { WeaText } from '../../lib/channels/wea/texts.ts';
import type { Post as Nwem } from '../simulators/dm-open/server.ts';
import type { Post as IpawsPost } from '../simulators/ipaws/server.ts';
import type { ReceivedEvent } from '../simulators/receiver.ts';

type EventData = Partial<{ alert: Alert; header: string; text: string; texts: WeaText[]; replaces: string[] }>;

export function describeEvent({ type, data }: ReceivedEvent): string[] {
  const { alert, header, text, texts = [], replaces = [] } = data as EventData;
  const lines = [alert?.info[0]?.headline ?? alert?.note, header, text, ...texts.map(({ long }) => long)];
  return [
    `${type}, correctly signed`,
    ...lines.filter((line) => line !== undefined),
    ...replaces.map((id) => `ends ${id}`),
  ];
}

export function describeNwem({ disseminated, text }: Nwem): string[] {
  return [
    `an NWEM, which HazCollect would ${disseminated ? 'issue as' : 'keep from the public'}:`,
    ...text.split('\n'),
  ];
}

export function describeIpawsPost({ identifier, cogId, channels }: IpawsPost): string[] {
  return [`${identifier}, signed by COG ${cogId}`, `It would go out on: ${channels.join(', ') || 'no channel'}`];
}
