// What a simulated destination has received, in a few lines. The first says what it is.
import type { Alert } from '../../lib/cap/model.ts';
import type { Post } from '../simulators/dm-open/server.ts';
import type { ReceivedEvent } from '../simulators/receiver.ts';

export function describeEvent({ type, data }: ReceivedEvent): string[] {
  const {
    alert,
    header,
    text,
    replaces = [],
  } = data as { alert?: Alert; header?: string; text?: string; replaces?: string[] };
  const lines = [alert?.info[0]?.headline ?? alert?.note, header, text, ...replaces.map((id) => `ends ${id}`)];
  return [`${type}, correctly signed`, ...lines.filter((line) => line !== undefined)];
}

export function describePost({ disseminated, text }: Post): string[] {
  return [
    `an NWEM, which HazCollect would ${disseminated ? 'issue as' : 'keep from the public'}:`,
    ...text.split('\n'),
  ];
}
