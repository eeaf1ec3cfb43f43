// The overview's filters. The gateway applies those that it can, and the browser the rest.
import { listAlerts, type Listing } from '../api/calls.ts';
import type { Summary } from '../api/shapes.ts';

/** An empty value is no filter. */
export interface Search {
  words: string;
  state: string;
  status: string;
  delivery: string;
}

export const ACTIVE: Search = { words: '', state: 'active', status: '', delivery: '' };

const ALERTS_A_PAGE = 25;
const SEARCHED_A_PAGE = 500;

export function find({ words, state, status, delivery }: Search, pages: number): Promise<Listing> {
  const wanted = words.toLowerCase().match(/\S+/g) ?? [];
  const fits = (alert: Summary): boolean => {
    const { id, event, eventCodes, headline, sender, identifier, from } = alert;
    const text = [id, event, ...eventCodes, headline, sender, identifier, from].join(' ').toLowerCase();
    return (status === '' || alert.status === status) && wanted.every((word) => text.includes(word));
  };
  const keep = wanted.length > 0 || status !== '' ? fits : undefined;
  return listAlerts({ state, delivery }, { most: pages * ALERTS_A_PAGE, mostSearched: pages * SEARCHED_A_PAGE, keep });
}
