// The state machine, its storage and its description in the manual agree.
import { readFileSync } from 'node:fs';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { newDelivery } from '../../lib/gateway/delivery/delivery.ts';
import { TRANSITIONS, type DeliveryEvent } from '../../lib/gateway/delivery/events.ts';
import { explain, SENTENCES } from '../../lib/gateway/delivery/sentences.ts';
import { STAGES } from '../../lib/gateway/delivery/stages/stages.ts';
import { transition } from '../../lib/gateway/delivery/transition.ts';
import { deliveryItem, deliveryOf } from '../../lib/store/delivery-item.ts';

const manual = (page: string) => readFileSync(new URL(`../../docs/${page}.md`, import.meta.url), 'utf8');
const MOVES = Object.entries(TRANSITIONS).flatMap(([event, { from, to = [] }]) =>
  from.flatMap((before) => to.filter((after) => after !== before).map((after) => `${before} ${event} ${after}`)),
);

const reason = { code: 'refused', detail: 'x'.repeat(50_000) };
const undelivered = (state: string) => ({ state, reason, needsPerson: true });
const [deadline, jitter, by] = [9e12, 0.5, 'eoc'];
const delivered = { state: 'delivered', needsPerson: false };
const CHANGES = [
  ...['queue', 'wait', 'park'].map((type) => ({ type, reason, jitter, deadline })),
  { type: 'hold', hold: 'approval', reason, deadline },
  ...['skipped', 'rejected', 'failed', 'unconfirmed'].map((state) => ({ type: 'end', status: undelivered(state) })),
  ...[
    delivered,
    undelivered('rejected'),
    undelivered('unconfirmed'),
    { state: 'pending', reason, deadline, jitter, mayHaveArrived: true },
  ].map((result) => ({ type: 'attempt', result, ms: 1 })),
  { type: 'confirm', result: delivered },
  ...['release', 'retry', 'discard', 'seen'].map((type) => ({ type, by })),
  { type: 'flag', key: 'k', reason },
  ...['start', 'absent', 'watch', 'restart'].map((type) => ({ type, alertId: 'other' })),
];

test('any series of events is refused or makes only the moves of the table, and the result is stored whole', () => {
  const seen = new Set<string>();
  const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...CHANGES), { minLength: 40, maxLength: 80 }), (changes) => {
      let delivery = newDelivery({ id: 'abcd-20260412T190500Z', receivedAt: 1 }, 'hook', 1);
      for (const [index, change] of changes.entries()) {
        const [before, event] = [Object.freeze(delivery), { ...change, at: 2 + index } as DeliveryEvent];
        if (!TRANSITIONS[event.type].from.includes(before.state)) {
          expect(() => transition(before, event)).toThrow('is not allowed');
          continue;
        }
        delivery = transition(before, event);
        if (delivery.state !== before.state) seen.add(`${before.state} ${event.type} ${delivery.state}`);
        expect(delivery.state === 'delivered' || explain(delivery)).toBeTruthy();
      }
      const item = unmarshall(marshall(deliveryItem(delivery), { removeUndefinedValues: true }));
      expect(plain(deliveryOf(item))).toEqual(plain(delivery));
      expect('timedAt' in item && 'nextAttemptAt' in item).toBe(['pending', 'held'].includes(delivery.state));
      expect(JSON.stringify(item).length).toBeLessThan(20_000);
    }),
    { seed: 13, numRuns: 200 },
  );
  expect([...seen].sort()).toEqual(MOVES.toSorted());
});

test("the manual's state diagram has exactly the moves of the table", () => {
  const diagram = /```mermaid\n([^`]*)```/.exec(manual('architecture'))![1];
  const groups = new Map(
    [...diagram.matchAll(/state (\w+) \{([^}]*)\}/g)].map(([, name, body]) => [
      name,
      [...new Set(body.match(/(?<=^\s*)\w+/gm))],
    ]),
  );
  const statesOf = (name: string) => groups.get(name) ?? [name];
  const drawn = [...diagram.matchAll(/(\w+) --> (\w+): (.*)/g)].flatMap(([, from, to, events]) =>
    statesOf(from).flatMap((before) =>
      statesOf(to).flatMap((after) =>
        after === before ? [] : events.split(', ').map((event) => `${before} ${event} ${after}`),
      ),
    ),
  );
  expect(drawn.toSorted()).toEqual(MOVES.toSorted());
});

test('the manual lists the stages in their order, and every reason code', () => {
  const namesIn = (text: string) => [...text.matchAll(/^\| `([\w-]+)` \|/gm)].map(([, name]) => name);
  expect(
    namesIn(
      manual('architecture')
        .split(/^#+ /m)
        .find((part) => part.startsWith('The stages'))!,
    ),
  ).toEqual(STAGES.map(({ name }) => name));
  expect(namesIn(manual('reasons')).toSorted()).toEqual([...Object.keys(SENTENCES), 'other'].toSorted());
});
