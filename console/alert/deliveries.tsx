// What became of an alert at each destination.
import type { VNode } from 'preact';
import type { Action, DeliveryWithHistory, Detail } from '../api/shapes.ts';
import { DeliveryBadge } from '../parts/badges.tsx';
import { Card, Fold } from '../parts/layout.tsx';
import { Empty } from '../parts/states.tsx';
import { Time } from '../parts/time.tsx';
import { counted, sentence } from '../parts/wording.ts';
import { Actions } from './actions.tsx';
import { History } from './history.tsx';
import { Sent } from './sent.tsx';

const DONE: Record<Action, string> = { release: 'Released', retry: 'Retried', discard: 'Discarded' };

export function Deliveries({ detail }: { detail: Detail }): VNode {
  const { deliveries } = detail;
  const delivered = deliveries.filter(({ state }) => state === 'delivered').length;
  const needy = deliveries.filter(({ needsPerson }) => needsPerson).length;
  const tally = (
    <span class="quiet" role="status">
      {delivered} of {deliveries.length} delivered
      {needy > 0 && `; ${counted(needy, 'needs', 'need')} a person`}
    </span>
  );
  return (
    <Card title="Deliveries" aside={deliveries.length > 0 && tally}>
      {deliveries.length === 0 && <Empty>It matched no destination, so it is stored and was sent nowhere.</Empty>}
      <ul class="rows">
        {deliveries.map((delivery) => (
          <Row key={delivery.destination} detail={detail} delivery={delivery} />
        ))}
      </ul>
    </Card>
  );
}

function Row({ detail, delivery }: { detail: Detail; delivery: DeliveryWithHistory }): VNode {
  const { destination, state, reason, attempts, changes, updatedAt, nextAttemptAt, heldUntil, actions } = delivery;
  const due = nextAttemptAt ?? heldUntil;
  // Discarding what was delivered takes nothing back.
  const isSeen = state === 'delivered' && actions.at(-1)?.action === 'discard';
  const what = state === 'delivered' ? 'What was sent' : 'What was prepared';
  return (
    <li aria-label={destination}>
      <div class="spread">
        <div class="buttons">
          <h3>{destination}</h3>
          <DeliveryBadge delivery={delivery} />
        </div>
        <Actions alert={detail} delivery={delivery} />
      </div>
      {reason !== undefined && <p>{sentence(reason)}</p>}
      <p class="hint">
        {counted(attempts, 'attempt')} · <Time at={updatedAt} seconds />
        {delivery.disseminated && ' · passed on to the public'}
        {delivery.mayHaveArrived && ' · may have arrived'}
        {due && (heldUntil ? ' · lapses at ' : ' · next try at ')}
        {due && <Time at={due} seconds />}
      </p>
      {actions.map(({ action, by, at }, index) => (
        <p class="hint">
          {isSeen && index === actions.length - 1 ? 'Marked as seen' : DONE[action]} by <strong>{by}</strong> at{' '}
          <Time at={at} seconds />
        </p>
      ))}
      <History delivery={delivery} />
      {(state !== 'skipped' || attempts + changes.length + actions.length > 0 || delivery.reasonCode === 'dry-run') && (
        <Fold title={changes.length > 0 ? `${what}, with ${counted(changes.length, 'change')}` : what}>
          <Sent detail={detail} delivery={delivery} />
        </Fold>
      )}
    </li>
  );
}
