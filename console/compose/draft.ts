// What the form holds, and the choices that it offers.
import type { Area, Category, Certainty, ResponseType, Severity, Urgency } from '../../lib/cap/model.ts';
import { MAX_MINUTES, roundUpToStep } from '../../lib/channels/nwem/limits.ts';

export const DRAFT_STATUSES = ['Test', 'Exercise', 'System', 'Actual'] as const;
export const FOLLOWING_TYPES = ['Update', 'Cancel', 'Error'] as const;
export type Following = (typeof FOLLOWING_TYPES)[number];

export const LANGUAGE_NAMES = { 'en-US': 'English', 'es-US': 'Spanish' } as const;
export type Language = keyof typeof LANGUAGE_NAMES;

/** The minutes from sent to expires that HazCollect allows. */
export const DURATIONS = [
  ...new Set(Array.from({ length: MAX_MINUTES }, (_, minute) => roundUpToStep(minute + 1))),
] as const;

export interface Wording {
  headline: string;
  description: string;
  instruction: string;
  /** For phones. Where one is empty, it is built. */
  short: string;
  long: string;
}

export interface Draft {
  identifier: string;
  status: (typeof DRAFT_STATUSES)[number];
  sender: string;
  agency: string;
  /** A SAME code. */
  event: string;
  category: Category;
  response: ResponseType | '';
  urgency: Urgency;
  severity: Severity;
  certainty: Certainty;
  minutes: number;
  languages: Language[];
  wording: Record<Language, Wording>;
  web: string;
  /** SAME locations, and zones. */
  places: string[];
  /** The earlier message's polygons and circles. */
  shapes: Pick<Area, 'polygon' | 'circle'>;
  keepsShapes: boolean;
  cogs: string[];
  blocked: string[];
  /** A WEA class. Empty for the one that the event implies. */
  handling: string;
  /** Why it is cancelled. */
  note: string;
}

const NO_WORDS: Wording = { headline: '', description: '', instruction: '', short: '', long: '' };

/** Short, since it signs the NWEM, and of characters that every channel takes. */
export function newIdentifier(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(8));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0').toUpperCase()).join('');
}

export function blankDraft(sender: string, agency: string): Draft {
  return {
    identifier: newIdentifier(),
    status: 'Test',
    sender,
    agency,
    ...startingPointFor(''),
    minutes: 60,
    languages: ['en-US'],
    wording: { 'en-US': NO_WORDS, 'es-US': NO_WORDS },
    web: '',
    places: [],
    shapes: { polygon: [], circle: [] },
    keepsShapes: true,
    cogs: [],
    blocked: [],
    note: '',
  };
}

const CATEGORIES: [Category, string][] = [
  ['Geo', 'AVA AVW EQW VOW'],
  ['Fire', 'FRW'],
  ['CBRNE', 'HMW NUW RHW'],
  ['Security', 'LEW'],
  ['Rescue', 'CAE'],
  ['Infra', 'TOE'],
  ['Other', 'ADR DMO NIC NMN NPT RMT RWT'],
];
const RESPONSES: Record<string, ResponseType | undefined> = { EVI: 'Evacuate', SPW: 'Shelter' };

type StartingPoint = Pick<Draft, 'event' | 'category' | 'response' | 'urgency' | 'severity' | 'certainty' | 'handling'>;

/** What an event usually goes with. The form shows each, and lets it be changed. */
export function startingPointFor(event: string): StartingPoint {
  const category = CATEGORIES.find(([, codes]) => codes.split(' ').includes(event))?.[0] ?? 'Safety';
  const usual = { event, category, response: RESPONSES[event] ?? '', handling: '' } as const;
  if (category === 'Other') return { ...usual, urgency: 'Unknown', severity: 'Minor', certainty: 'Unknown' };
  if (event === 'AVA') return { ...usual, urgency: 'Future', severity: 'Moderate', certainty: 'Possible' };
  return { ...usual, urgency: 'Immediate', severity: 'Severe', certainty: 'Observed' };
}
