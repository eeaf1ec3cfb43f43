// Release, retry and discard. Each asks first, and says what it will do.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { act, readAlert, readOutlets, refreshViews } from '../api/calls.ts';
import { now } from '../api/clock.ts';
import { useLoaded } from '../api/polling.ts';
import { failureOf, type Failure } from '../api/request.ts';
import type { Action, Delivery } from '../api/shapes.ts';
import { areasOf, whereOf } from '../cap/places.ts';
import { useClient } from '../client.ts';
import { AlertTags } from '../parts/badges.tsx';
import { Confirm } from '../parts/confirm.tsx';
import { Dialog } from '../parts/dialog.tsx';
import { Facts } from '../parts/layout.tsx';
import { Await, Notice } from '../parts/states.tsx';
import { Time } from '../parts/time.tsx';
import { sentence, titleOf } from '../parts/wording.ts';
import { reachOf } from '../reach.ts';
import { cannotBeRepeated, cautionsFor, type Subject } from './cautions.ts';

function offered({ alert, delivery: { state, needsPerson, actions } }: Subject): Action[] {
  if (state === 'held') return ['release', 'discard'];
  const retry: Action[] = alert.state === 'active' || alert.msgType === 'Cancel' ? ['retry'] : [];
  if (needsPerson || (state !== 'delivered' && state !== 'skipped')) return [...retry, 'discard'];
  return state === 'skipped' && actions.at(-1)?.action === 'discard' ? retry : [];
}

function labelOf(action: Action, { state }: Delivery): string {
  if (action === 'discard') return state === 'delivered' ? 'Mark as seen' : 'Discard';
  return action === 'release' ? 'Release' : 'Retry';
}

export function Actions(subject: Subject): VNode | null {
  const [asked, setAsked] = useState<Action>();
  if (!useClient().roles.includes('operate')) return null;
  return (
    <div class="buttons">
      {offered(subject).map((action) => (
        <button
          key={action}
          type="button"
          class={action === 'release' ? 'small primary' : 'small'}
          onClick={() => setAsked(action)}
        >
          {labelOf(action, subject.delivery)}
          <span class="unseen"> for {subject.delivery.destination}</span>
        </button>
      ))}
      {asked && <ActionDialog {...subject} action={asked} onClose={() => setAsked(undefined)} />}
    </div>
  );
}

function ActionDialog({ alert, delivery, action, onClose }: Subject & { action: Action; onClose: () => void }): VNode {
  const { destination, state, details } = delivery;
  const { name } = useClient();
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState<Failure>();
  const loaded = useLoaded(alert.id, async () => {
    const [detail, outlets] = await Promise.all([readAlert(alert.id), readOutlets()]);
    const outlet = outlets.find((each) => each.name === destination);
    return { where: whereOf(areasOf(detail.alert)), reach: reachOf(outlet, alert, now()), outlet };
  });
  const capabilities = loaded.value?.outlet?.capabilities;
  const isBarred = action === 'retry' && cannotBeRepeated(delivery, capabilities);
  const sends = action !== 'discard' && !isBarred;
  const cautions = cautionsFor(action, { alert, delivery }, capabilities);
  const isPublic = sends && loaded.value?.reach.isPublic === true;
  const label = labelOf(action, delivery);

  const confirm = async (): Promise<void> => {
    setBusy(true);
    await act(action, alert.id, destination).then(onClose, (fault: unknown) => setFailure(failureOf(fault)));
    setBusy(false);
    refreshViews();
  };
  return (
    <Dialog title={`${label} for ${destination}?`} isBusy={isBusy} onClose={onClose}>
      {isPublic && (
        <Notice tone="warn">
          <strong>This reaches the public.</strong> Once it is out it can be cancelled, but not taken back.
        </Notice>
      )}
      {cautions.length > 0 && <Notice tone="warn">{cautions.join(' ')}</Notice>}
      <p>
        <strong>{titleOf(alert)}</strong> <AlertTags alert={alert} />
      </p>
      <Await loaded={loaded} what="where it goes">
        {({ where, reach }) => (
          <Facts
            rows={[
              ['Headline', alert.headline],
              [
                'Sent',
                <>
                  <Time at={alert.sent} seconds />, by {alert.sender}
                </>,
              ],
              ['Words', details?.text ?? details?.['en-US']],
              ['Where', where || 'It names no area of its own.'],
              ['To whom', sends && sentence(reach.whom)],
              ['Now', delivery.reason && sentence(delivery.reason)],
              ['Recorded as', name],
            ]}
          />
        )}
      </Await>
      {failure && (
        <Notice tone="bad">
          {sentence(failure.message)} {!failure.isRefusal && 'It may have been done: go back and look at its state.'}
        </Notice>
      )}
      <Confirm
        pledge={isPublic ? `I mean this ${alert.status} message to reach the public.` : undefined}
        // Somebody else may act meanwhile, and a released delivery may be held again for another reason.
        about={state === 'held' ? delivery.reasonCode : state}
        label={label}
        disabled={!loaded.value || isBarred}
        isBusy={isBusy}
        onConfirm={confirm}
        onBack={onClose}
      />
    </Dialog>
  );
}
