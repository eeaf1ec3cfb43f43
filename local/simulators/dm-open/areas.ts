import type { AuxDataRow } from '../../../lib/adapters/dm-open/service.ts';
import { countyName } from '../../../lib/geo/same.ts';
import { STATES } from '../../../lib/geo/states.ts';
import { countiesOf } from '../../../lib/geo/ugc.ts';

/** The rows of getNWEMAuxData for whole states. The counties are real. The zones are made up, one for each county. */
export function areasIn(postalCodes: readonly string[]): AuxDataRow[] {
  return STATES.filter(({ postal }) => postalCodes.includes(postal)).flatMap((state) => {
    const inState = { stateCd: state.postal, stateFips: state.fips, stateName: state.name };
    const counties = countiesOf(state).map((fips): AuxDataRow => ({
      ...inState,
      geoType: 'county',
      countyFipsCd: fips,
      countyName: countyName(fips),
    }));
    const zones = counties.map((_, index): AuxDataRow => {
      const number = String(index + 1).padStart(3, '0');
      return {
        ...inState,
        geoType: 'zone',
        zoneCd: `${state.postal}Z${number}`,
        zoneName: `${state.name} zone ${number}`,
      };
    });
    return [...counties, ...zones];
  });
}
