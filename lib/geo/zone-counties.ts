// The NWS's zone-county correlation file: STATE|ZONE|CWA|NAME|STATE_ZONE|COUNTY|FIPS|TIME_ZONE|FE_AREA|LAT|LON

/** The SAME codes of the counties that each zone, such as KYZ018, lies in. */
export type ZoneCounties = ReadonlyMap<string, readonly string[]>;

const FORM = 'STATE|ZONE|CWA|NAME|STATE_ZONE|COUNTY|FIPS';
const SEPARATORS = ['|', '\t', ';', ','];

/** Also as a spreadsheet saves it: with another separator, quotes, and no leading zeros. Throws, naming the line. */
export function readZoneCounties(text: string): ZoneCounties {
  const lines = text.split(/\r\n?|\n/);
  const separator = SEPARATORS.find((each) => lines.some((line) => rowOf(cellsOf(line, each)))) ?? '|';
  const zones = new Map<string, string[]>();
  lines.forEach((line, index) => {
    const cells = cellsOf(line, separator);
    const row = rowOf(cells);
    if (row) zones.set(row.zone, [...(zones.get(row.zone) ?? []), row.county]);
    // Before the first row there may be headings. After it, a line that was passed over would be a county lost.
    else if (zones.size > 0 ? cells.some(Boolean) && !isHeading(cells) : looksLikeARow(cells))
      throw new Error(`line ${index + 1} does not start ${FORM}, with a zone's number and a county's FIPS code`);
  });
  if (zones.size === 0) throw new Error(`no line starts ${FORM}, as those of the NWS's zone-county file do`);
  return zones;
}

const looksLikeARow = (cells: readonly string[]): boolean =>
  /^[a-z]{2}$/i.test(cells[0] ?? '') || /\d{4}/.test(cells[6] ?? '');
const isHeading = ([first]: readonly string[]): boolean => first?.toUpperCase() === 'STATE';

function cellsOf(line: string, separator: string): string[] {
  // Only names hold separators, and names are not read.
  const unquoted = line.replace(/"[^"]*"/g, (cell) => cell.slice(1, -1).replaceAll(separator, ' '));
  return unquoted.split(separator).map((cell) => cell.trim());
}

function rowOf([state = '', zone = '', , , , , fips = '']: readonly string[]):
  { zone: string; county: string } | undefined {
  if (!/^[a-z]{2}$/i.test(state) || !/^\d{1,3}$/.test(zone) || !/^\d{4,5}$/.test(fips)) return undefined;
  return { zone: `${state.toUpperCase()}Z${zone.padStart(3, '0')}`, county: fips.padStart(6, '0') };
}
