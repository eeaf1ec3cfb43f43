// The `match` setting of a destination. routing/filter.ts applies it.
import type { Category, Scope, Severity, Status } from '../cap/model.ts';
import type { ZoneCounties } from '../geo/zone-counties.ts';

/** Every key that is given must match; any one value of a list does. */
export interface Filter {
  status?: readonly Status[] | undefined;
  scope?: readonly Scope[] | undefined;
  events?: readonly string[] | undefined;
  categories?: readonly Category[] | undefined;
  minSeverity?: Severity | undefined;
  senders?: readonly string[] | undefined;
  from?: readonly string[] | undefined;
  areas?: Areas | undefined;
}

export type FilterKey = keyof Filter;

/** Ground that any of these names is wanted. */
export interface Areas {
  same?: readonly string[] | undefined;
  ugc?: readonly string[] | undefined;
  /** GeoJSON that has been checked. */
  geometry?: unknown;
}

export type LoadZoneCounties = () => Promise<ZoneCounties>;
