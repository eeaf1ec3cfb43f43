// What has happened to one delivery, oldest first.
import type { VNode } from 'preact';
import type { DeliveryWithHistory, HistoryEntry } from '../api/shapes.ts';
import { Icon, type Tone } from '../parts/icon.tsx';
import { Fold } from '../parts/layout.tsx';
import { Time } from '../parts/time.tsx';
import { counted, sentence } from '../parts/wording.ts';

export function History({ delivery }: { delivery: DeliveryWithHistory }): VNode | null {
  const { history, historyOmitted, needsPerson, state, attempts } = delivery;
  const [first, ...later] = history;
  if (!first) return null;
  const hasGoneWrong = (needsPerson && state !== 'held') || (state === 'pending' && attempts > 0);
  return (
    <Fold title={`History, ${counted(history.length + historyOmitted, 'event')}`} startsOpen={hasGoneWrong}>
      <ol class="history">
        <Entry run={[first]} />
        {historyOmitted > 0 && (
          <li class="omitted">{counted(historyOmitted, 'event is', 'events are')} not kept here.</li>
        )}
        {runsOf(later).map((run) => (
          <Entry run={run} />
        ))}
      </ol>
    </Fold>
  );
}

/** One event, or several attempts in a row that failed in the same way. */
type Run = [HistoryEntry, ...HistoryEntry[]];

function runsOf(entries: readonly HistoryEntry[]): Run[] {
  const hasFailed = ({ event, state }: HistoryEntry): boolean => event === 'attempt' && state === 'pending';
  const runs: Run[] = [];
  for (const entry of entries) {
    const run = runs.at(-1);
    const isAlike = run && run[0].status === entry.status && run[0].reason === entry.reason;
    if (isAlike && hasFailed(run[0]) && hasFailed(entry)) run.push(entry);
    else runs.push([entry]);
  }
  return runs;
}

function Entry({ run: [entry, ...repeats] }: { run: Run }): VNode {
  const { at, reason, reasonCode, status, by } = entry;
  const [tone, title] = headingOf(entry);
  const last = repeats.at(-1);
  const { ms } = last ?? entry;
  // The heading of an operator's action, or of plain queueing, says all that its reason would.
  const saysWhy = by === undefined && reasonCode !== 'queued';
  return (
    <li class={tone}>
      <Time at={at} seconds />
      <div>
        <Icon name={tone} /> <strong>{last ? `${repeats.length + 1} attempts failed` : title}</strong>
        {by !== undefined && ` by ${by}`}{' '}
        <span class="hint">
          {status !== undefined && `HTTP ${status}, `}
          {last && (
            <>
              the last at <Time at={last.at} seconds />{' '}
            </>
          )}
          {ms !== undefined && `took ${durationText(ms)}`}
        </span>
        {reason !== undefined && saysWhy && <p>{sentence(reason)}</p>}
      </div>
    </li>
  );
}

const durationText = (ms: number): string => (ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(1)} s`);

const BY_STATE: Record<HistoryEntry['state'], [Tone, string]> = {
  pending: ['warn', 'Attempt failed'],
  held: ['warn', 'Held for an operator'],
  delivered: ['good', 'Delivered'],
  skipped: ['plain', 'Skipped'],
  rejected: ['bad', 'Rejected'],
  failed: ['bad', 'Given up'],
  unconfirmed: ['warn', 'Not known to have arrived'],
};

function headingOf({ event, state, reasonCode }: HistoryEntry): [Tone, string] {
  switch (event) {
    case 'queue':
      return ['busy', 'Queued'];
    case 'wait':
    case 'park':
      return ['busy', 'Waiting'];
    case 'hold':
    case 'end':
    case 'attempt':
    case 'confirm':
      if (reasonCode === 'recipient-error') return ['bad', 'Delivered, but a recipient reported an error'];
      return state === 'delivered' && reasonCode ? ['info', 'Delivered, with a remark'] : BY_STATE[state];
    case 'flag':
      return ['bad', reasonCode === 'recipient-error' ? 'A recipient reported an error' : 'Needs a person'];
    case 'release':
      return ['info', 'Released'];
    case 'retry':
      return ['info', 'Retried'];
    case 'discard':
      return ['plain', state === 'delivered' ? 'Marked as seen' : 'Discarded'];
  }
}
