// After an outage: tries again all that failed or is waiting at one destination, and says how each went.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { act, deliveryPath, listAlerts, readAlert, readOutlets, refreshViews } from '../api/calls.ts';
import { now } from '../api/clock.ts';
import { limited } from '../api/limited.ts';
import { useLoaded } from '../api/polling.ts';
import { failureOf, get } from '../api/request.ts';
import type { Delivery, Destination, Summary } from '../api/shapes.ts';
import { areasOf, whereOf } from '../cap/places.ts';
import { useClient } from '../client.ts';
import { AlertTags, Badge, DeliveryBadge } from '../parts/badges.tsx';
import { Confirm } from '../parts/confirm.tsx';
import { Dialog } from '../parts/dialog.tsx';
import { Await, Empty, Notice } from '../parts/states.tsx';
import { counted, sentence, titleOf } from '../parts/wording.ts';
import { reachOf, type Reach } from '../reach.ts';

/** Not `unconfirmed` or `delivered`: those may have gone out, so a person decides on each. */
const RETRIED: readonly Delivery['state'][] = ['failed', 'rejected', 'pending'];

interface Candidate {
  alert: Summary;
  delivery: Delivery;
  where: string;
  reach: Reach;
}

async function readCandidates(name: string): Promise<{ candidates: Candidate[]; over: number }> {
  const all = { most: Infinity };
  const [needy, waiting, outlets] = await Promise.all([
    listAlerts({ needsPerson: 'true' }, all),
    listAlerts({ delivery: 'pending' }, all),
    readOutlets(),
  ]);
  const outlet = outlets.find((each) => each.name === name);
  const stuck = [...new Map([...needy.alerts, ...waiting.alerts].map((alert) => [alert.id, alert])).values()]
    .sort((a, b) => a.receivedAt.localeCompare(b.receivedAt))
    .flatMap((alert) => alert.deliveries.map((delivery) => ({ alert, delivery })))
    .filter(({ delivery: { destination, state } }) => destination === name && RETRIED.includes(state))
    .filter(({ delivery }) => delivery.needsPerson || delivery.state === 'pending');
  const live = stuck.filter(({ alert }) => alert.state === 'active' || alert.msgType === 'Cancel');
  const inTurn = limited(3);
  const described = live.map(async ({ alert, delivery }) => {
    const where = whereOf(areasOf((await inTurn(() => readAlert(alert.id))).alert));
    return { alert, delivery, where, reach: reachOf(outlet, alert, now()) };
  });
  return { candidates: await Promise.all(described), over: stuck.length - live.length };
}

/** Gives why it was not queued, or null. The list may be minutes old, so the delivery is looked at again. */
async function retryOne(id: string, name: string): Promise<string | null> {
  try {
    const { state } = await get<'DeliveryDetail'>(deliveryPath(id, name));
    if (!RETRIED.includes(state)) return `it has become ${state} since this list was made`;
    await act('retry', id, name);
    return null;
  } catch (fault) {
    return failureOf(fault).message;
  }
}

export function RetryAll({ destination: { name, backlog, held, needsPerson } }: { destination: Destination }): VNode {
  const [isOpen, setOpen] = useState(false);
  const isOffered = useClient().roles.includes('operate') && backlog + needsPerson > held;
  return (
    <>
      {isOffered && (
        <button type="button" class="small" aria-label={`Retry all for ${name}`} onClick={() => setOpen(true)}>
          Retry all…
        </button>
      )}
      {isOpen && <RetryDialog name={name} onClose={() => setOpen(false)} />}
    </>
  );
}

function RetryDialog({ name, onClose }: { name: string; onClose: () => void }): VNode {
  const loaded = useLoaded(name, () => readCandidates(name));
  /** By alert: why it was not queued, or null if it was. */
  const [results, setResults] = useState<Record<string, string | null>>({});
  const [stage, setStage] = useState<'asking' | 'busy' | 'done'>('asking');
  const { candidates = [], over = 0 } = loaded.value ?? {};
  const audience = candidates.find(({ reach }) => reach.isPublic)?.reach.whom;

  const retry = async (): Promise<void> => {
    setStage('busy');
    for (const { alert } of candidates) {
      const result = await retryOne(alert.id, name);
      setResults((before) => ({ ...before, [alert.id]: result }));
    }
    setStage('done');
    refreshViews();
  };
  const queued = Object.values(results).filter((result) => result === null).length;
  return (
    <Dialog title={`Retry all for ${name}`} isBusy={stage === 'busy'} onClose={onClose}>
      {audience !== undefined && stage === 'asking' && (
        <Notice tone="warn">
          <strong>This reaches the public:</strong> {audience}.
        </Notice>
      )}
      <Await loaded={loaded} what="what has failed">
        {() => candidates.length === 0 && <Empty>Nothing here can be tried again.</Empty>}
      </Await>
      <ul class="rows tight">
        {candidates.map((candidate) => (
          <Row key={candidate.alert.id} candidate={candidate} result={results[candidate.alert.id]} />
        ))}
      </ul>
      <p class="hint">
        {over > 0 && `Left out, as expired or replaced: ${counted(over, 'alert')}. `}
        Whatever is unconfirmed may have gone out already, so retry that from its own alert.
      </p>
      {stage === 'done' ? (
        <div class="spread">
          <strong role="status">
            Queued {queued} of {candidates.length}.
          </strong>
          <button type="button" class="primary" onClick={onClose}>
            Close
          </button>
        </div>
      ) : (
        <Confirm
          pledge={audience && 'I mean these to reach the public.'}
          label={`Retry ${counted(candidates.length, 'delivery', 'deliveries')}`}
          disabled={candidates.length === 0}
          isBusy={stage === 'busy'}
          onConfirm={retry}
          onBack={onClose}
        />
      )}
    </Dialog>
  );
}

function Row({ candidate, result }: { candidate: Candidate; result: string | null | undefined }): VNode {
  const { alert, delivery, where } = candidate;
  return (
    <li>
      <div class="spread">
        <span>
          <strong>{titleOf(alert)}</strong> <AlertTags alert={alert} />
        </span>
        {result === undefined ? (
          <DeliveryBadge delivery={delivery} />
        ) : (
          <Badge tone={result === null ? 'good' : 'bad'}>{result === null ? 'queued' : 'not queued'}</Badge>
        )}
      </div>
      <p class="hint">{result ? sentence(result) : [alert.headline, where].filter(Boolean).join(' · ')}</p>
    </li>
  );
}
