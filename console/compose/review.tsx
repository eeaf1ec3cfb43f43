// The last look before a send: what it is, where it applies, and whom it reaches.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { parameterValues } from '../../lib/cap/named-values.ts';
import { writeAlert } from '../../lib/cap/write.ts';
import { alertLink, goTo } from '../address.ts';
import { readOutlets } from '../api/calls.ts';
import { now } from '../api/clock.ts';
import { useLoaded } from '../api/polling.ts';
import type { Failure } from '../api/request.ts';
import type { Detail } from '../api/shapes.ts';
import { areasOf, whereOf } from '../cap/places.ts';
import { StatusTag } from '../parts/badges.tsx';
import { Confirm } from '../parts/confirm.tsx';
import { Dialog } from '../parts/dialog.tsx';
import { Findings } from '../parts/findings.tsx';
import { Facts } from '../parts/layout.tsx';
import { Loading, Notice } from '../parts/states.tsx';
import { Time } from '../parts/time.tsx';
import { sentence } from '../parts/wording.ts';
import { CHANNEL_NAMES } from './channel-fields.tsx';
import type { Draft } from './draft.ts';
import { EndedNotice } from './ended-notice.tsx';
import { LegBadge, Losses, Refusal } from './legs.tsx';
import { send } from './outbox.ts';
import { planFor, type Plan } from './plan.ts';
import { toAlert, type Setting } from './to-alert.ts';

interface ReviewProps {
  draft: Draft;
  setting: Setting;
  /** The message that it follows, as that stands now. */
  earlier: Detail | undefined;
  draftName: string;
  onClose: () => void;
}

const reachesPublic = ({ legs }: Plan): boolean => legs.some(({ reach }) => reach?.isPublic);

function pledgeFor(plan: Plan): string | undefined {
  const { status } = plan.alert;
  if (reachesPublic(plan)) return `I mean this ${status === 'Actual' ? 'real' : status} message to reach the public.`;
  // Partners and feeds treat an Actual alert as real, whatever our own channels do.
  return status === 'Actual' ? 'I mean to send this as a real message.' : undefined;
}

export function Review({ draft, setting, earlier, draftName, onClose }: ReviewProps): VNode {
  const [isBusy, setBusy] = useState(false);
  const [refusal, setRefusal] = useState<Failure>();
  const load = async (): Promise<Plan> => planFor(toAlert(draft, setting, now()), await readOutlets(), now());
  const { value: plan, failure, reload } = useLoaded('review', load, { every: 10 });
  const msgType = setting.follows?.msgType ?? 'Alert';
  const legs = plan?.legs.map(({ destination, state, reach }) => [destination, state, reach]);
  const event = (msgType === 'Cancel' ? earlier?.alert : plan?.alert)?.info[0]?.event ?? '';

  const confirm = async (): Promise<void> => {
    setBusy(true);
    // Dated now, and not when the review began, since IPAWS allows only five minutes.
    const alert = toAlert(draft, setting, now());
    const title = `${draft.status} ${msgType}: ${event}`;
    const result = await send({ xml: writeAlert(alert).xml, title, sent: alert.sent, draftName });
    if ('id' in result) goTo(alertLink(result.id));
    else {
      setRefusal(result.failure);
      setBusy(false);
    }
  };
  return (
    <Dialog title={`Send this ${draft.status} ${msgType}?`} isBusy={isBusy} onClose={onClose}>
      {earlier && <EndedNotice earlier={earlier} />}
      {failure && <Refusal failure={failure} onRetry={reload} />}
      {!failure && !plan && <Loading what="where it would go" />}
      {plan && <Summary plan={plan} event={event} setting={setting} />}
      {refusal && <Refusal failure={refusal} />}
      <Confirm
        pledge={plan && pledgeFor(plan)}
        about={JSON.stringify([earlier?.state, legs])}
        label={plan && reachesPublic(plan) ? 'Send to the public' : `Send as ${draft.status}`}
        disabled={!plan || failure !== undefined}
        isBusy={isBusy}
        onConfirm={confirm}
        onBack={onClose}
      />
    </Dialog>
  );
}

function Summary({ plan, event, setting: { follows } }: { plan: Plan; event: string; setting: Setting }): VNode {
  const { alert, findings } = plan;
  const [info] = alert.info;
  const values = (name: string): string[] => (info ? parameterValues(info, name) : []);
  const legs = plan.legs.toSorted((a, b) => Number(b.reach?.isPublic ?? -1) - Number(a.reach?.isPublic ?? -1));
  const reachesPhones = legs.some(
    ({ capabilities, reach }) => reach?.isPublic && capabilities?.channels.includes('WEA'),
  );
  return (
    <>
      <Verdict plan={plan} />
      <Facts
        rows={[
          ['Status', <StatusTag status={alert.status} />],
          ['Scope', alert.scope !== 'Public' && alert.scope],
          [info ? 'Event' : 'Cancels', event],
          ['Headline', (info ?? follows?.earlier.info[0])?.headline],
          ['Reason', !info && alert.note],
          ['On phones', reachesPhones && !values('BLOCKCHANNEL').includes('CMAS') && values('CMAMlongtext')[0]],
          ['Where', whereOf(areasOf(info || !follows ? alert : follows.earlier))],
          ['Until', info?.expires && <Time at={info.expires} />],
          [
            'Kept off',
            values('BLOCKCHANNEL')
              .map((channel) => CHANNEL_NAMES[channel])
              .join(', '),
          ],
          ['Other COGs', legs.flatMap(({ contents, reach }) => (reach && contents.cogs) ?? []).join(', ')],
        ]}
      />
      <Findings findings={findings} />
      <h3>To whom</h3>
      <ul class="rows tight">
        {legs.map((leg) => (
          <li key={leg.destination}>
            <LegBadge leg={leg} /> {sentence(leg.reach?.whom ?? leg.reason ?? leg.state)}
            <Losses leg={leg} />
          </li>
        ))}
      </ul>
    </>
  );
}

function Verdict({ plan }: { plan: Plan }): VNode {
  const { status, msgType } = plan.alert;
  if (!reachesPublic(plan)) {
    return (
      <Notice tone={status === 'Actual' ? 'bad' : 'info'}>
        <strong>No channel will broadcast this.</strong>{' '}
        {status === 'Actual'
          ? 'It is a real message, so see below why not.'
          : `If the emergency is real, ${msgType === 'Alert' ? 'go back and send it' : 'compose a new alert'} as Actual.`}
      </Notice>
    );
  }
  const isAllHeld = plan.legs.every(({ reach, state }) => !reach?.isPublic || state === 'held');
  return (
    <Notice tone="warn">
      <strong>This reaches the public{isAllHeld ? ' once an operator releases it' : ''}.</strong>{' '}
      {status !== 'Actual' && `It is broadcast even though its status is ${status}. `}
      It cannot be taken back.
    </Notice>
  );
}
