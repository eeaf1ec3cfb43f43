// Gives each county and zone of an info an area of its own, and names whatever that loses or widens.
import { nameSome, quote, type Change } from '../../cap/finding.ts';
import type { Area } from '../../cap/model.ts';
import { placeName } from '../../geo/same.ts';
import type { State } from '../../geo/states.ts';
import type { Authority } from './authority.ts';
import { change, rejected, type Outcome } from '../outcome.ts';
import { extentOf, type Place } from './places.ts';

export interface FittedAreas {
  area: Area[];
  /** One for each area. */
  places: Place[];
  /** The states that the alert named as a whole. */
  wholeStates: State[];
}

/** What reading an info's geocodes has found so far. */
interface Survey {
  outside: Set<string>;
  unusable: Set<string>;
  parts: Set<string>;
  /** Each state that was named as a whole, with the first of its places that the COG may warn. */
  states: Map<State, Place[]>;
}

export function fitAreas(originals: readonly Area[], authority: Authority): Outcome<FittedAreas> {
  const survey: Survey = { outside: new Set(), unusable: new Set(), parts: new Set(), states: new Map() };
  const fitted = new Map<string, { place: Place; area: Area }>();
  for (const original of originals) {
    placesOf(original, authority, survey).forEach((place, index) => {
      const entry = fitted.get(place.code) ?? { place, area: areaFor(place, original, authority) };
      fitted.set(place.code, entry);
      // The server ignores shapes, but other COGs get them. An info covers the union of its areas, so one copy will do.
      if (index > 0) return;
      for (const polygon of original.polygon) entry.area.polygon.push(polygon);
      for (const circle of original.circle) entry.area.circle.push(circle);
    });
  }
  if (fitted.size === 0) return rejected(whyNoArea(originals, survey));

  const area = [...fitted.values()].map((entry) => entry.area);
  const places = [...fitted.values()].map((entry) => entry.place);
  const changes = lossesOf(survey);
  if (summary(area) !== summary(originals)) {
    const were = nameSome(
      originals.map(({ areaDesc }) => quote(areaDesc)),
      10,
    );
    const are = nameSome(places.map((place) => label(place, authority)));
    changes.unshift(
      change('nwem.areas', `${were} goes to the whole of ${are}, each an area with one fips or zone code`),
    );
  }
  return { outcome: 'ready', area, places, wholeStates: [...survey.states.keys()], changes };
}

const summary = (areas: readonly Area[]): string =>
  JSON.stringify(areas.map(({ areaDesc, geocode }) => [areaDesc, geocode.map((each) => [each.valueName, each.value])]));

/** The places of an area that the COG may warn. */
function placesOf({ areaDesc, geocode: geocodes }: Area, authority: Authority, survey: Survey): Place[] {
  const covered = (places: Place[]): Place[] =>
    places.filter((place) => {
      if (!authority.covers(place)) survey.outside.add(label(place, authority));
      return authority.covers(place);
    });
  const inState = (state: State): Place[] => {
    // A state is listed in full only once, however often it is named.
    const known = survey.states.get(state);
    if (known) return known;
    const all = authority.placesIn(state);
    if (all.length === 0) survey.unusable.add(`${state.name} (no known counties)`);
    const places = covered(all);
    survey.states.set(state, places.slice(0, 1));
    return places;
  };

  const extents = geocodes.map((geocode) => ({ geocode, extent: extentOf(geocode) }));
  if (extents.every(({ extent }) => extent.kind === 'foreign')) survey.unusable.add(quote(areaDesc));
  return extents.flatMap(({ geocode: { valueName, value }, extent }) => {
    if (extent.kind === 'states') return extent.states.flatMap(inState);
    if (extent.kind === 'unusable') survey.unusable.add(`${valueName} ${quote(value)}`);
    if (extent.kind !== 'place') return [];
    if (extent.isPartOfCounty && authority.covers(extent.place)) survey.parts.add(placeName(value) ?? value);
    return covered([extent.place]);
  });
}

function areaFor(place: Place, original: Area, authority: Authority): Area {
  const isZone = place.geoType === 'zone';
  const ownName = original.geocode.length === 1 && original.geocode[0]?.value.endsWith(place.code) && original.areaDesc;
  return {
    ...original,
    areaDesc: authority.nameOf(place) ?? (ownName || `${isZone ? 'Zone' : 'County'} ${place.code}`),
    polygon: [],
    circle: [],
    geocode: [{ valueName: isZone ? 'zone' : 'fips', value: place.code }],
  };
}

function label(place: Place, authority: Authority): string {
  const name = authority.nameOf(place);
  return name === undefined ? place.code : `${place.code} (${name}, ${place.state})`;
}

const listed = (names: Iterable<string>): string => nameSome([...names]);

function lossesOf({ outside, unusable, parts, states }: Survey): Change[] {
  const stateNames = new Set([...states].flatMap(([{ name }, places]) => (places.length > 0 ? name : [])));
  const losses: [string, Set<string>, string][] = [
    ['nwem.state-expanded', stateNames, 'HazCollect ignores states, so these go county by county'],
    ['nwem.county-widened', parts, 'HazCollect has no parts of counties, so these go to the whole county'],
    ['nwem.areas-unauthorised', outside, "these are outside the COG's authority, and are left out"],
    ['nwem.areas-unusable', unusable, 'these name no county or zone, and are left out'],
  ];
  return losses.flatMap(([code, names, why]) => (names.size > 0 ? change(code, `${why}: ${listed(names)}`) : []));
}

function whyNoArea(originals: readonly Area[], { outside, unusable }: Survey): string {
  if (originals.length === 0) return 'there is no area; HazCollect needs a county or a zone';
  return outside.size > 0
    ? `every area is outside the COG's authority: ${listed(outside)}`
    : `no area has the geocode of a county or a zone, which is all that HazCollect reads: ${listed(unusable)}`;
}
