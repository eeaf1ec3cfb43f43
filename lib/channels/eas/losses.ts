// EAS reads one info, one area and 31 codes. These name what that leaves out.
import { nameSome, quote } from '../../cap/finding.ts';
import type { Info } from '../../cap/model.ts';
import { sameLocations } from '../../cap/named-values.ts';
import { placeName } from '../../geo/same.ts';
import { MAX_LOCATIONS } from './header.ts';

/** The first area's codes, in document order, since their order is part of a header's identity. */
export function firstAreaLocations(info: Info): string[] {
  return [...new Set(sameLocations(info.area[0]?.geocode ?? []))];
}

function named(codes: readonly string[]): string {
  return nameSome(
    codes.map((code) => {
      const place = placeName(code);
      return place === undefined ? quote(code) : `${code} (${place})`;
    }),
  );
}

/** Such as `"Riverside", "Hill Road", with 021059 (Daviess, KY)`: some areas, and their codes that do not air. */
function describeAreas(areas: Info['area'], aired: readonly string[]): string {
  const lost = [...new Set(areas.flatMap((area) => sameLocations(area.geocode)))].filter(
    (code) => !aired.includes(code),
  );
  const names = nameSome(areas.map(({ areaDesc }) => quote(areaDesc)));
  return lost.length > 0 ? `${names}, with ${named(lost)}` : names;
}

export function lostAreas(info: Info): string | undefined {
  if (info.area.length < 2) return undefined;
  return `EAS reads only the first area, and loses ${describeAreas(info.area.slice(1), firstAreaLocations(info))}`;
}

export function lostLocations(info: Info): string | undefined {
  const lost = firstAreaLocations(info).slice(MAX_LOCATIONS);
  return lost.length > 0 ? `a header holds ${MAX_LOCATIONS} locations, and loses ${named(lost)}` : undefined;
}

export function repeatedLocations(info: Info): string | undefined {
  const repeats = sameLocations(info.area[0]?.geocode ?? []).length - firstAreaLocations(info).length;
  return repeats > 0 ? `the header names each location once, and leaves out ${repeats} repeated` : undefined;
}

/** The infos that are not `kept`, and any other that names a place which the `chosen` one does not. */
export function lostInfos(all: readonly Info[], kept: readonly Info[], chosen: Info): string | undefined {
  const isKept = new Set(kept);
  const aired = firstAreaLocations(chosen).slice(0, MAX_LOCATIONS);
  const known = new Set(chosen.area.flatMap((area) => sameLocations(area.geocode)));
  const namesMore = (info: Info): boolean =>
    info.area.some((area) => sameLocations(area.geocode).some((code) => !known.has(code)));
  const lost = all.filter((info) => !isKept.has(info) || namesMore(info));
  if (lost.length === 0) return undefined;
  const areas = describeAreas(
    lost.flatMap(({ area }) => area),
    aired,
  );
  return `the header and the text come from one info, and lose ${lost.length} more${areas && `, for ${areas}`}`;
}
