// Guarantee 1, over time: nothing that belongs to an alert is stamped to go before the alert, or while its chain is in force.
import { DAY } from '../../lib/cap/time.ts';
import type { Check } from './breach.ts';
import type { Expected } from './expected.ts';
import type { StoredItem } from './history.ts';
import type { Message } from './messages.ts';

/** The alert's own item, its deliveries, and the marks that it has left on the messages that it references. */
function itemsOf({ id }: Message, items: StoredItem[]) {
  const [name, sent] = id.split('-');
  const own = items.filter(({ pk, sk }) => pk === `alert#${name}` && sk.startsWith(sent) && !sk.includes('#follower#'));
  const marks = items.filter(({ sk }) => sk.endsWith(`#follower#${id}`));
  return { alert: own.find(({ sk }) => sk.endsWith('#alert')), all: [...own, ...marks] };
}

/** Every message that is joined to this one by superseding, on other branches too. */
function wholeChainOf(message: Message, { ancestorsOf, successorsOf }: Expected) {
  const chain = new Set([message]);
  for (const each of chain) for (const relative of [...ancestorsOf(each), ...successorsOf(each)]) chain.add(relative);
  return [...chain];
}

export const stampsAreRight: Check = function* ({ scenario: { retentionDays }, items }, expected) {
  for (const message of expected.accepted) {
    const { alert, all } = itemsOf(message, items);
    const ends = wholeChainOf(message, expected).map(({ expiresAt }) => expiresAt);
    const due = retentionDays ? Math.max(message.expiresAt + retentionDays * DAY, ...ends) : Infinity;
    for (const item of all) {
      const early = (item === alert ? due : (alert?.goesAt ?? Infinity)) - (item.goesAt ?? Infinity);
      const detail = `the ${item.sk.split('#').slice(1).join(' ')} of ${message.name} goes ${(early / DAY).toFixed(2)} days early`;
      if (early > 0) yield { kind: 'removed too soon', detail };
    }
  }
};

export const blobsAreKept: Check = function* ({ items, blobs }, { accepted }) {
  for (const message of accepted) {
    const { alert, all } = itemsOf(message, items);
    for (const blob of all.flatMap((item) => item.blobs)) {
      const detail = `the blob ${blob.slice(0, 8)} of ${message.name}`;
      const goesAt = items.find(({ pk }) => pk === `blob#${blob}`)?.goesAt ?? Infinity;
      if (!blobs.includes(blob)) yield { kind: 'lost', detail: `${detail} is not stored` };
      if (goesAt < (alert?.goesAt ?? Infinity)) yield { kind: 'removed too soon', detail };
    }
  }
};
