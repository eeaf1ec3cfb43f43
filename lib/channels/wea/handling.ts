// The class of a message decides how a phone sounds, and whether its owner can turn it off.
import type { Info } from '../../cap/model.ts';
import { parameterValues, sameEventCodes } from '../../cap/named-values.ts';

/** Where the sender names none, a message gets the first that takes its event code. */
export const HANDLINGS = [
  'Presidential',
  'Amber',
  'WEA Test',
  'Imminent Threat',
  'Public Safety',
  'Earthquake',
] as const;
export type Handling = (typeof HANDLINGS)[number];

/** The SAME event codes that each handling takes. */
export type HandlingTable = Readonly<Record<Handling, readonly string[]>>;

const CIVIL_THREATS = 'AVW BLU CDW CEM EQW EVI FRW HMW LEW NUW RHW SPW VOW'.split(' ');
const WEATHER_THREATS = 'DSW EWW FFW HUW SQW SSW SVR TOR TSW'.split(' ');

export const DEFAULT_HANDLINGS: HandlingTable = {
  Presidential: ['EAN'],
  Amber: ['CAE'],
  'WEA Test': ['DMO', 'NPT', 'RMT', 'RWT'],
  'Imminent Threat': [...CIVIL_THREATS, ...WEATHER_THREATS],
  'Public Safety': [...CIVIL_THREATS, 'LAE', 'MEP', 'TOE'],
  Earthquake: ['EQW'],
};

export function handlingNamed(name: string): Handling | undefined {
  return HANDLINGS.find((handling) => handling.toLowerCase() === name.toLowerCase());
}

/** What the sender named, else what the event code implies. Nothing where the sender named one that does not exist. */
export function handlingOf(info: Info, table: HandlingTable): Handling | undefined {
  const [given] = parameterValues(info, 'WEAHandling');
  if (given !== undefined) return handlingNamed(given);
  const [event = ''] = sameEventCodes(info);
  return HANDLINGS.find((handling) => table[handling].includes(event));
}

/** Whether the sender wrote the info with phones in mind. */
export function asksForWea(info: Info): boolean {
  return ['WEAHandling', 'CMAMtext', 'CMAMlongtext'].some((name) => parameterValues(info, name).length > 0);
}
