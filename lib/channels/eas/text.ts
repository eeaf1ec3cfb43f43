// The alert text of the ECIG guide, section 3.6.
import type { Change } from '../../cap/finding.ts';
import type { Info } from '../../cap/model.ts';
import { MINUTE } from '../../cap/time.ts';
import { placeName } from '../../geo/same.ts';
import { SAME_EVENTS } from '../same/events.ts';
import type { HeaderFields } from './header.ts';
import { firstParameter, type Originator } from './parameters.ts';

const MAX_TEXT = 1800;
const MAX_SENDER_NAME = 160;
/** Marks a cut. Speech synthesisers pause for a second on it. */
const CUT = '***';

const ISSUERS: Record<Originator, string> = {
  CIV: 'A CIVIL AUTHORITY',
  EAS: 'AN EAS PARTICIPANT',
  PEP: 'THE UNITED STATES GOVERNMENT',
  WXR: 'THE NATIONAL WEATHER SERVICE',
};
const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');

/** A lone space is not matched, since replacing each one of a long text takes much memory. */
const oneLine = (text = ''): string => text.replace(/[\s\x85]{2,}|[^\S ]|\x85/g, ' ').trim();

/** `offsetMinutes` is that of `sent`, in which the times are given. */
export function alertText(
  info: Info,
  header: HeaderFields,
  offsetMinutes: number,
): { text: string; changes: Change[] } {
  const changes: Change[] = [];
  const fit = (name: string, text: string, room: number): string => {
    if (text.length <= room) return text;
    const kept = cut(text, room);
    const lost = text.length - (kept.length - CUT.length);
    changes.push({ code: 'eas.text-cut', message: `${name} loses its last ${lost} characters; the cut is marked ***` });
    return kept;
  };

  const pieces = [headerSentence(header, offsetMinutes)];
  const roomFor = (more: number): number => MAX_TEXT - pieces.join(' ').length - more;

  const easText = oneLine(firstParameter(info, 'EASText'));
  if (easText !== '') {
    pieces.push(fit('EASText', easText, roomFor(1)));
    return { text: pieces.join(' '), changes };
  }

  const senderName = fit('senderName', oneLine(info.senderName), MAX_SENDER_NAME);
  if (senderName !== '') pieces.push(`Message from ${senderName.replace(/\.$/, '')}.`);

  // Each gets half of the room, and whatever the other leaves of its own half.
  const description = oneLine(info.description);
  const instruction = oneLine(info.instruction);
  const room = roomFor([description, instruction].filter(Boolean).length);
  const half = Math.floor(room / 2);
  pieces.push(
    fit('description', description, Math.max(half, room - instruction.length)),
    fit('instruction', instruction, Math.max(half, room - description.length)),
  );
  return { text: pieces.filter(Boolean).join(' '), changes };
}

/** Cuts between words where there is a space near the end, since half of "Route 231" is another road. */
function cut(text: string, room: number): string {
  const limit = Math.max(room - CUT.length, 0);
  const space = text.lastIndexOf(' ', limit);
  return text.slice(0, space > 0 && space > limit - 30 ? space : limit).replace(/[\ud800-\udbff]$/, '') + CUT;
}

function headerSentence({ originator, event, locations, purgeMinutes, sentAt }: HeaderFields, offset: number): string {
  const name = (SAME_EVENTS.get(event) ?? `alert with the event code ${event}`).toUpperCase();
  const places = locations.map((code) => `${(placeName(code) ?? `location ${code}`).toUpperCase()};`).join(' ');
  const start = clockAndDay(sentAt, offset);
  const end = clockAndDay(sentAt + purgeMinutes * MINUTE, offset);
  return (
    `${ISSUERS[originator]} HAS ISSUED ${/^[AEIOU]/.test(name) ? 'AN' : 'A'} ${name} ` +
    `FOR THE FOLLOWING COUNTIES/AREAS: ${places} AT ${start.clock} ON ${start.day} ` +
    `EFFECTIVE UNTIL ${end.clock}${end.day === start.day ? '' : ` ON ${end.day}`}.`
  );
}

function clockAndDay(instant: number, offsetMinutes: number): { clock: string; day: string } {
  const local = new Date(instant + offsetMinutes * MINUTE);
  const hours = local.getUTCHours();
  return {
    clock: `${hours % 12 || 12}:${String(local.getUTCMinutes()).padStart(2, '0')} ${hours < 12 ? 'AM' : 'PM'}`,
    day: `${MONTHS[local.getUTCMonth()] ?? ''} ${local.getUTCDate()}, ${local.getUTCFullYear()}`,
  };
}
