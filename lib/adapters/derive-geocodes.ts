// `deriveGeocodes`: county codes for an area that has only shapes, at a channel that reads only codes.
import { nameSome, quote, type Change } from '../cap/finding.ts';
import type { Alert, Area, Info, NamedValue } from '../cap/model.ts';
import { placeOf, whyNotPlaced } from '../gateway/routing/area-place.ts';
import type { Destination, Message } from '../gateway/destination.ts';
import { loadCounties, loadedCounties } from '../geo/load-counties.ts';
import { placeName } from '../geo/same.ts';

export interface Reader {
  /** Whether the channel can use a geocode. An area that has such a one is left as its sender wrote it. */
  reads: (geocode: NamedValue) => boolean;
  firstAreaOnly?: boolean;
}

const NO_COUNTY = 'geo.no-county';

export function derivingGeocodes<Payload, Facts>(
  destination: Destination<Payload, Facts>,
  reader: Reader,
): Destination<Payload, Facts> {
  const survey = destination.survey?.bind(destination);
  return {
    ...destination,
    async load(alert) {
      if (lacksCodes(alert, reader)) await loadCounties();
    },
    deriveGeocodes: (alert) => withGeocodes(alert, reader),
    ...(survey && { survey: (message, attempt) => survey(derive(message, reader).message, attempt) }),
    prepare(original, facts) {
      const { message, changes } = derive(original, reader);
      const prepared = destination.prepare(message, facts);
      if (prepared.outcome === 'ready') return { ...prepared, changes: [...changes, ...prepared.changes] };
      const failure = changes.find(({ code }) => code === NO_COUNTY);
      return failure ? { ...prepared, reason: `${prepared.reason}; ${failure.message}` } : prepared;
    },
  };
}

function needsCodes({ polygon, circle, geocode }: Area, { reads }: Reader): boolean {
  return polygon.length + circle.length > 0 && !geocode.some(reads);
}

function lacksCodes({ info }: Alert, reader: Reader): boolean {
  return info.some(({ area }) => area.some((each) => needsCodes(each, reader)));
}

function derive<Payload>(message: Message<Payload>, reader: Reader): { message: Message<Payload>; changes: Change[] } {
  const { alert, changes } = withGeocodes(message.alert, reader);
  // The original is no longer what is sent, so it may not be passed on.
  return { message: alert === message.alert ? message : { ...message, alert, original: undefined }, changes };
}

/** The very same alert, if it needs none. Otherwise the counties must have been loaded. */
function withGeocodes(alert: Alert, reader: Reader): { alert: Alert; changes: Change[] } {
  if (!lacksCodes(alert, reader)) return { alert, changes: [] };
  const tooMuch = whyNotPlaced(alert.info);
  if (tooMuch) return { alert, changes: [{ code: NO_COUNTY, message: `no code is derived, since ${tooMuch}` }] };
  // Infos in several languages repeat their areas.
  const changes = new Map<string, Change>();
  const record: Recorder = (code, text) => changes.set(text, { code, message: text });
  const info = alert.info.map((each) => withCodes(each, reader, record));
  return { alert: { ...alert, info }, changes: [...changes.values()] };
}

type Recorder = (code: string, message: string) => void;

function withCodes(info: Info, reader: Reader, record: Recorder): Info {
  const derived = info.area.map((area) => (needsCodes(area, reader) ? countiesOf(area, record) : []));
  const [own = []] = derived;
  const others = [...new Set(derived.flat())].filter(
    (code) => !own.includes(code) && !info.area[0]?.geocode.some(({ value }) => value === code),
  );
  if (reader.firstAreaOnly && others.length > 0) {
    derived[0] = [...own, ...others];
    record('geo.geocodes-derived', `only the first area is read, so it is also given ${named(others)}`);
  }
  const area = info.area.map((each, index) => ({
    ...each,
    geocode: [...each.geocode, ...(derived[index] ?? []).map((value) => ({ valueName: 'SAME', value }))],
  }));
  return { ...info, area };
}

function countiesOf(area: Area, record: Recorder): string[] {
  const { codes, leftOut } = loadedCounties().toAlertFor(placeOf(area).shapes);
  const name = quote(area.areaDesc);
  if (codes.length === 0) record(NO_COUNTY, `the shapes of ${name} are on no county's outline, so it is given no code`);
  else
    record(
      'geo.geocodes-derived',
      `${name} is given the codes of the whole counties that its shapes reach: ${named(codes)}`,
    );
  if (leftOut.length > 0)
    record('geo.counties-near', `${name} comes close to these, which are left out: ${named(leftOut)}`);
  return codes;
}

function named(codes: readonly string[]): string {
  return nameSome(codes.map((code) => `${code} (${placeName(code) ?? 'unknown'})`));
}
