// Readers for the values of options. Each refuses with the rule that a value breaks.
import { InvalidArgumentError } from 'commander';
import { STATION_ID, STATION_ID_RULE } from '../lib/channels/eas/header.ts';
import { parseSenderName, SENDER_NAME_RULE } from '../lib/channels/nwem/sender-name.ts';
import { isTimeZone, TIME_ZONE_RULE } from '../lib/channels/nwem/zone.ts';

type Reader<Value = string> = (text: string) => Value;

function checked(isRight: (text: string) => unknown, rule: string): Reader {
  return (text) => {
    if (!isRight(text)) throw new InvalidArgumentError(`${rule.replace(/^must/, 'It must')}.`);
    return text;
  };
}
const matching = (pattern: RegExp, rule: string): Reader => checked((text) => pattern.test(text), rule);

export function wholeNumber(most: number): Reader<number> {
  const read = checked(
    (text) => /^\d+$/.test(text) && Number(text) <= most,
    `must be a whole number from 0 to ${most}`,
  );
  return (text) => Number(read(text));
}

export const stationId = matching(STATION_ID, STATION_ID_RULE);
export const senderName = checked(parseSenderName, SENDER_NAME_RULE);
export const timeZone = checked(isTimeZone, TIME_ZONE_RULE);
export const office = matching(/^[a-z]{3,4}$/i, 'must be three or four letters, such as PAH');
export const wmoHeading = matching(/^[A-Z]{4}\d\d$/, 'must be four capitals and two digits, such as WOUS43');

const ZONED_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

export const time: Reader = (text) => {
  const isRight = ZONED_TIME.test(text) && !Number.isNaN(Date.parse(text));
  return new Date(
    checked(() => isRight, 'must be a time with a zone, such as 2026-04-12T19:00:00Z')(text),
  ).toISOString();
};
