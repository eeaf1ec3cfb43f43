import { countyName } from '../../geo/same.ts';
import type { State } from '../../geo/states.ts';
import { countiesOf } from '../../geo/ugc.ts';
import type { Place } from './places.ts';

/** A row of getNWEMAuxData: a county or a zone that the COG may warn. */
export interface AuthorisedArea extends Place {
  name: string;
}

/** Where a COG may warn, and what those places are called. Without rows: everywhere, by the Census's names. */
export class Authority {
  private readonly rows: ReadonlyMap<string, AuthorisedArea> | undefined;

  constructor(rows?: readonly AuthorisedArea[]) {
    this.rows = rows && new Map(rows.map((row) => [row.code, row]));
  }

  covers({ code }: Place): boolean {
    return this.rows?.has(code) ?? true;
  }

  nameOf({ code }: Place): string | undefined {
    const name = this.rows?.get(code)?.name.trim() ?? '';
    return name === '' ? countyName(code) : name;
  }

  /** All of a state's counties, covered or not; or its zones, for a COG that has only zones there. */
  placesIn(state: State): Place[] {
    const rows = [...(this.rows?.values() ?? [])].filter((row) => row.state === state.postal);
    const counties = rows.filter(({ geoType }) => geoType === 'county').map(({ code }) => code);
    if (rows.length > 0 && counties.length === 0) return rows;
    const codes = [...new Set([...countiesOf(state), ...counties])].sort();
    return codes.map((code) => ({ geoType: 'county', code, state: state.postal }));
  }
}
