// The routes that more than one view uses.
import { changesMade } from './polling.ts';
import { failureOf, get, post } from './request.ts';
import type { Action, Delivery, Destination, Detail, Directory, Source, Summary } from './shapes.ts';

export const alertPath = (id: string): string => `v1/alerts/${encodeURIComponent(id)}`;
export const deliveryPath = (id: string, destination: string): string =>
  `${alertPath(id)}/deliveries/${encodeURIComponent(destination)}`;

export const setAsidePath = (source: string, id: string): string =>
  `v1/sources/${encodeURIComponent(source)}/set-aside/${encodeURIComponent(id)}`;

export const readAlert = (id: string): Promise<Detail> => get<'AlertDetail'>(alertPath(id));
export const readSources = async (): Promise<Source[]> => (await get<'SourceList'>('v1/sources')).sources;
export const readDestinations = async (): Promise<Destination[]> =>
  (await get<'DestinationList'>('v1/destinations')).destinations;

/** A destination, with its directory if it has one and has been reached. */
export type Outlet = Destination & { directory?: Directory | undefined };

export async function readOutlets(): Promise<Outlet[]> {
  const withDirectory = async (destination: Destination): Promise<Outlet> => {
    if (!destination.capabilities.hasDirectory) return destination;
    try {
      const path = `v1/destinations/${encodeURIComponent(destination.name)}/directory`;
      return { ...destination, directory: await get<'Directory'>(path) };
    } catch (fault) {
      if (failureOf(fault).status === 404) return destination;
      throw fault;
    }
  };
  return Promise.all((await readDestinations()).map(withDirectory));
}

export interface Listing {
  alerts: Summary[];
  /** How many the gateway gave, before `keep` had its say. */
  searched: number;
  hasMore: boolean;
}

export interface ListOptions {
  /** Stops once it has this many. */
  most: number;
  /** For what the API cannot filter by. */
  keep?: ((alert: Summary) => boolean) | undefined;
  mostSearched?: number;
}

const LARGEST_PAGE = 250;

export async function listAlerts(query: Record<string, string>, options: ListOptions): Promise<Listing> {
  const { most, keep, mostSearched = Infinity } = options;
  const alerts: Summary[] = [];
  let searched = 0;
  let cursor: string | null = '';
  while (cursor !== null && alerts.length < most && searched < mostSearched) {
    const limit = String(keep ? LARGEST_PAGE : Math.min(most - alerts.length, LARGEST_PAGE));
    const path: string = `v1/alerts?${new URLSearchParams({ ...query, limit, cursor }).toString()}`;
    const page = await get<'AlertList'>(path);
    alerts.push(...page.alerts.filter((alert) => keep?.(alert) ?? true));
    searched += page.alerts.length;
    cursor = page.next;
  }
  return { alerts: alerts.slice(0, most), searched, hasMore: cursor !== null || alerts.length > most };
}

export const act = (action: Action, id: string, destination: string): Promise<Delivery> =>
  post<'Delivery'>(`${deliveryPath(id, destination)}/${action}`);

/** Has every view ask again now, since something has been changed. */
export const refreshViews = (): void => changesMade.set(changesMade.value + 1);
