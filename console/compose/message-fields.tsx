// What kind of message it is, who sends it, and for how long.
import type { VNode } from 'preact';
import { CATEGORIES, CERTAINTIES, RESPONSE_TYPES, SEVERITIES, URGENCIES } from '../../lib/cap/model.ts';
import { MINUTE } from '../../lib/cap/time.ts';
import { NWEM_EVENTS } from '../../lib/channels/nwem/events.ts';
import { now } from '../api/clock.ts';
import { useClient } from '../client.ts';
import { PickList, TextField, type Choice } from '../parts/fields.tsx';
import { Card, Fold } from '../parts/layout.tsx';
import { timeText } from '../parts/time.tsx';
import { counted } from '../parts/wording.ts';
import { DRAFT_STATUSES, DURATIONS, startingPointFor, type Draft } from './draft.ts';
import { TypePicker } from './earlier-picker.tsx';
import type { Follows } from './following.ts';
import { eventName } from './to-alert.ts';
import type { Editing } from './use-draft.ts';

const STATUS_HINTS: Record<Draft['status'], string> = {
  Test: 'For trying things out. Choose Actual for a real emergency.',
  Exercise: 'HazCollect broadcasts an Exercise, with a banner.',
  System: 'For the alerting network itself. It is not broadcast.',
  Actual: 'A real message, which the public will act on.',
};

function durationText(minutes: number): string {
  const [hours, rest] = [Math.floor(minutes / 60), minutes % 60];
  return [hours > 0 && counted(hours, 'hour'), rest > 0 && counted(rest, 'minute')].filter(Boolean).join(' ');
}

export function MessageFields({ draft, change, follows }: Editing & { follows: Follows | undefined }): VNode {
  return (
    <Card title="Message">
      <div class="pairs">
        <PickList
          label="Status"
          choices={DRAFT_STATUSES}
          value={draft.status}
          disabled={follows !== undefined}
          onChange={(status) => change({ status })}
          hint={follows ? 'The same as the earlier message’s.' : STATUS_HINTS[draft.status]}
        />
        <TypePicker value={follows?.msgType ?? 'Alert'} earlierId={follows?.earlier.id} />
      </div>
      {follows?.msgType !== 'Cancel' && <Warning draft={draft} change={change} isFollowing={follows !== undefined} />}
    </Card>
  );
}

function Warning({ draft, change, isFollowing }: Editing & { isFollowing: boolean }): VNode {
  const { senders } = useClient();
  const control = <Name extends keyof Draft>(
    name: Name,
  ): { value: Draft[Name]; onChange: (value: Draft[Name]) => void } => ({
    value: draft[name],
    onChange: (value) => change({ [name]: value }),
  });
  const events = [...new Set([draft.event, ...NWEM_EVENTS.keys()])]
    .filter(Boolean)
    .map((code) => [code, `${eventName(code)} (${code})`] as const)
    .sort((a, b) => a[1].localeCompare(b[1]));
  const unchosen: Choice<string>[] = draft.event ? [] : [['', isFollowing ? 'As before, with no code' : 'Choose…']];
  return (
    <>
      <div class="pairs">
        <PickList
          label="Event"
          choices={[...unchosen, ...events]}
          value={draft.event}
          onChange={(event) => change(startingPointFor(event))}
        />
        <PickList
          label="Expires after"
          choices={DURATIONS.map((minutes) => [String(minutes), durationText(minutes)] as const)}
          value={String(draft.minutes)}
          onChange={(minutes) => change({ minutes: Number(minutes) })}
          hint={`At ${timeText(now() + draft.minutes * MINUTE)}, if it is sent now.`}
        />
        {senders.includes('*') || isFollowing ? (
          <TextField label="Sender" {...control('sender')} disabled={isFollowing} hint="Such as alerts@ema.example." />
        ) : (
          <PickList label="Sender" choices={senders} {...control('sender')} />
        )}
        <TextField label="Agency" {...control('agency')} hint="Its name, as the public knows it." />
      </div>
      <Fold
        title={`Gravity: ${[draft.severity, draft.urgency, draft.certainty, draft.response].filter(Boolean).join(', ')}`}
      >
        <div class="pairs">
          <PickList label="Severity" choices={SEVERITIES} {...control('severity')} />
          <PickList label="Urgency" choices={URGENCIES} {...control('urgency')} />
          <PickList label="Certainty" choices={CERTAINTIES} {...control('certainty')} />
          <PickList label="Response" choices={[['', 'Not stated'], ...RESPONSE_TYPES]} {...control('response')} />
          <PickList label="Category" choices={CATEGORIES} {...control('category')} />
        </div>
      </Fold>
    </>
  );
}
