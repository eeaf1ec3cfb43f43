// The text product that HazCollect makes of an NWEM. The NWS's formatter is not public, so this follows its samples.
import type { Alert, Info } from '../../cap/model.ts';
import { sameEventCodes, valuesNamed } from '../../cap/named-values.ts';
import { instantOf, MINUTE, offsetMinutesOf } from '../../cap/time.ts';
import { countyUgc, ugcEntries } from '../../geo/ugc.ts';
import { nwemLanguageOf } from './language.ts';
import { toNarrative } from './narrative/alphabet.ts';
import { parseSenderName } from './sender-name.ts';
import { abbreviationForOffset, offsetOfAbbreviation, zoneAbbreviation } from './zone.ts';

export interface ProductOptions {
  /** An IANA zone, or a three-letter one as postNWEM takes. By default a US zone with the offset of `sent`, else UTC. */
  timeZone?: string | undefined;
  /** The relaying office: `PAH`, or all four letters where the first is not K, as in `TJSJ`. `XXX` by default. */
  office?: string | undefined;
  /** Such as `PADUCAH KY`. By default the line names no office. */
  officeName?: string | undefined;
  /** The TTAAii of the WMO heading, which varies by office. `WOUS40` by default. */
  wmoHeading?: string | undefined;
  /** The line for broadcasters. `BULLETIN - EAS ACTIVATION REQUESTED` by default. */
  broadcastInstruction?: string | undefined;
}

const WIDTH = 66;
/** A break before an item of a list, or after a short line. Any other only wrapped the text to the sender's width. */
const MEANT_BREAK = /\n(?:(?=- |\d\d?\. )|(?<=^.{0,40}\n))/m;

/** Lines end in a line feed. Throws a RangeError for an unknown zone, or an alert that is plainly no NWEM. */
export function nwemText(alert: Alert, options: ProductOptions = {}): string {
  const [info] = alert.info;
  const sender = parseSenderName(info?.senderName ?? '');
  const [code] = info ? sameEventCodes(info) : [];
  if (info?.expires === undefined || !sender || code === undefined) {
    throw new RangeError(
      'an NWEM has an info with a SAME code, expires and a senderName of COG,City,ST; adapt it first',
    );
  }
  const narrative = (text = ''): string => toNarrative(text, nwemLanguageOf(info)).text;
  const office = (options.office ?? 'XXX').toUpperCase();
  // The NWS's sample starts the agency with its state, as many COGs' own names do.
  const cog = narrative(sender.cog);
  const agency =
    cog.startsWith(`${sender.state} `) || cog.endsWith(` ${sender.state}`) ? cog : `${sender.state} ${cog}`;
  const headline = withoutDots(narrative(info.headline).replace(/\s+/g, ' '));
  const status = alert.status.toUpperCase();

  const heading = [
    `${(options.wmoHeading ?? 'WOUS40').toUpperCase()} ${office.padStart(4, 'K')} ${dayHourMinute(alert.sent)}`,
    code + office.slice(-3),
    ...ugcLines(info, info.expires),
  ];
  const mastheadLines = [
    (options.broadcastInstruction ?? 'BULLETIN - EAS ACTIVATION REQUESTED').toUpperCase(),
    narrative(info.event),
    `${agency} ${narrative(sender.city)} ${sender.state}`,
    `RELAYED BY NATIONAL WEATHER SERVICE ${narrative(options.officeName)}`,
    localTime(alert.sent, sender.state, options.timeZone),
  ];
  const paragraphs = [
    status === 'ACTUAL' ? '' : `...THIS IS A ${status} MESSAGE. DO NOT TAKE ACTION BASED ON THIS ${status} MESSAGE...`,
    headline && `...${headline}...`,
    `THE FOLLOWING MESSAGE IS TRANSMITTED AT THE REQUEST OF THE ${withoutDots(agency)}.`,
    ...[info.description, info.instruction].flatMap((text) => narrative(text).split(/\n[ \t\r]*\n/)),
    '$$',
    signature(alert),
  ];
  const body = paragraphs.map((paragraph) => paragraph.split(MEANT_BREAK).flatMap(wrap));
  const blocks = [heading, mastheadLines.flatMap(wrap), ...body].filter((lines) => lines.length > 0);
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

const withoutDots = (text: string): string => text.replace(/^\.{2,} ?|(?<![. ])[. ]+$/g, '');

/** The identifier is a key and not prose, so what the alphabet lacks is left out rather than spelt. */
function signature({ identifier, source = '' }: Alert): string {
  return identifier.toUpperCase().replace(/[^A-Z\d./+-]/g, '') + toNarrative(source).text;
}

/** The server ignores `state` codes, so they are not here. */
function ugcLines(info: Info, expires: string): string[] {
  const geocodes = info.area.flatMap(({ geocode }) => geocode);
  const counties = valuesNamed(geocodes, 'fips').flatMap((fips) => countyUgc(fips) ?? []);
  const entries = [...ugcEntries([...counties, ...valuesNamed(geocodes, 'zone')]), dayHourMinute(expires)];
  return fill(
    entries.map((entry) => `${entry}-`),
    '',
  );
}

function dayHourMinute(time: string): string {
  return new Date(instantOf(time)).toISOString().slice(-16, -8).replace(/\D/g, '');
}

/** Such as `1106 AM CST WED OCT 29 2008`. */
function localTime(sent: string, state: string, timeZone: string | undefined): string {
  const instant = instantOf(sent);
  let zone = timeZone ?? abbreviationForOffset(offsetMinutesOf(sent), instant, state);
  if (offsetOfAbbreviation(zone) === undefined) zone = zoneAbbreviation(zone, instant).abbreviation;
  const local = new Date(instant + (offsetOfAbbreviation(zone) ?? 0) * MINUTE);
  const [weekday, , month] = local.toUTCString().toUpperCase().split(/,? /);
  const hours = local.getUTCHours();
  const clock = `${hours % 12 || 12}${String(local.getUTCMinutes()).padStart(2, '0')} ${hours < 12 ? 'AM' : 'PM'}`;
  return [clock, zone, weekday, month, local.getUTCDate(), local.getUTCFullYear()].join(' ');
}

/** Breaks at spaces. A word that is longer than a line breaks after an ellipsis, if it has one. */
function wrap(text: string): string[] {
  const words = text.match(/\S+/g) ?? [];
  const pieces = words.flatMap((word) => (word.length > WIDTH ? fill(word.match(PIECE) ?? [], '') : word));
  return fill(pieces, ' ');
}

const PIECE = new RegExp(`.{1,${WIDTH - 3}}?\\.{3}|.{1,${WIDTH}}`, 'g');

function fill(pieces: readonly string[], separator: string): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const line = lines.at(-1);
    if (line === undefined || line.length + separator.length + piece.length > WIDTH) lines.push(piece);
    else lines[lines.length - 1] = line + separator + piece;
  }
  return lines;
}
