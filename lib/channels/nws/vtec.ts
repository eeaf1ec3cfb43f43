// The Valid Time Event Code, which follows one weather event through all the messages about it.
import { isCapTime } from '../../cap/time.ts';

const CLASSES = { O: 'operational', T: 'test', E: 'experimental', X: 'experimental-in-operational' } as const;
const ACTIONS = ['NEW', 'CON', 'EXT', 'EXA', 'EXB', 'UPG', 'CAN', 'EXP', 'COR', 'ROU'] as const;
// prettier-ignore
const SIGNIFICANCES = {
  W: 'warning', A: 'watch', Y: 'advisory', S: 'statement', F: 'forecast', O: 'outlook', N: 'synopsis',
} as const;

/** `/O.NEW.KXYZ.TO.W.0012.260412T1905Z-260412T2005Z/`. Times are CAP times, in UTC. */
export interface Vtec {
  text: string;
  productClass: (typeof CLASSES)[keyof typeof CLASSES];
  action: (typeof ACTIONS)[number];
  office: string;
  /** Two letters, such as `TO` for a tornado. */
  phenomenon: string;
  significance: keyof typeof SIGNIFICANCES;
  significanceName: (typeof SIGNIFICANCES)[keyof typeof SIGNIFICANCES];
  /** Four digits, which with office, phenomenon and significance identify the event within a year. */
  eventNumber: string;
  /** Absent once the event has begun. */
  begins?: string;
  /** Absent for "until further notice". */
  ends?: string;
}

/** The line that follows a flood's VTEC. A time that is not known is absent. */
export interface HydrologicVtec {
  text: string;
  /** The river gauge. `00000` for a flood over an area. */
  location: string;
  /** 1 minor, 2 moderate, 3 major; 0 not classed, N none, U unknown. */
  severity: string;
  /** Two letters, such as `ER` for excessive rain. */
  cause: string;
  begins?: string;
  crest?: string;
  ends?: string;
  record: string;
}

const TIME = String.raw`(\d{6}T\d{4}Z)`;
const PRIMARY = new RegExp(String.raw`^/(\w)\.(\w{3})\.([A-Z]{4})\.([A-Z]{2})\.(\w)\.(\d{4})\.${TIME}-${TIME}/$`);
const HYDROLOGIC = new RegExp(
  String.raw`^/([A-Z\d]{5})\.([N0-3U])\.([A-Z]{2})\.${TIME}\.${TIME}\.${TIME}\.(NO|NR|UU|OO)/$`,
);
const NO_TIME = '000000T0000Z';

/** The strings of one parameter's value, which may hold several. */
export function vtecStrings(value: string): string[] {
  return value.split(/\s+|(?<=\/)(?=\/)/).filter(Boolean);
}

/** Nothing if any of the times does not exist. */
function timesOf<Name extends string>(texts: Record<Name, string>): Partial<Record<Name, string>> | undefined {
  const times = Object.entries<string>(texts)
    .filter(([, text]) => text !== NO_TIME)
    .map(([name, text]) => [name, text.replace(/(..)(..)(..)T(..)(..)Z/, '20$1-$2-$3T$4:$5:00-00:00')] as const);
  return times.every(([, time]) => isCapTime(time))
    ? (Object.fromEntries(times) as Partial<Record<Name, string>>)
    : undefined;
}

const isKeyOf = <Table extends object>(table: Table, key: PropertyKey): key is keyof Table => Object.hasOwn(table, key);

export function parseVtec(text: string): Vtec | undefined {
  const [, kind = '', verb, office = '', phenomenon = '', significance = '', eventNumber = '', begins = '', ends = ''] =
    PRIMARY.exec(text) ?? [];
  const action = ACTIONS.find((each) => each === verb);
  const times = timesOf({ begins, ends });
  if (!action || !times || !isKeyOf(CLASSES, kind) || !isKeyOf(SIGNIFICANCES, significance)) return undefined;
  const [productClass, significanceName] = [CLASSES[kind], SIGNIFICANCES[significance]];
  return { text, productClass, action, office, phenomenon, significance, significanceName, eventNumber, ...times };
}

export function parseHydrologicVtec(text: string): HydrologicVtec | undefined {
  const [, location = '', severity = '', cause = '', begins = '', crest = '', ends = '', record = ''] =
    HYDROLOGIC.exec(text) ?? [];
  const times = timesOf({ begins, crest, ends });
  return times && { text, location, severity, cause, ...times, record };
}
