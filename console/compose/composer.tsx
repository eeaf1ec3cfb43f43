// The form beside its previews.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { alertLink } from '../address.ts';
import { readOutlets } from '../api/calls.ts';
import { now } from '../api/clock.ts';
import { useLoaded } from '../api/polling.ts';
import { useClient } from '../client.ts';
import { TextField } from '../parts/fields.tsx';
import { Card } from '../parts/layout.tsx';
import { Await, Notice } from '../parts/states.tsx';
import { Time } from '../parts/time.tsx';
import { titleOf } from '../parts/wording.ts';
import { ChannelFields } from './channel-fields.tsx';
import { leftBehind, type Follows } from './following.ts';
import { gapsIn } from './gaps.ts';
import { MessageFields } from './message-fields.tsx';
import { PlaceFields } from './place-fields.tsx';
import { Previews } from './previews.tsx';
import { Review } from './review.tsx';
import type { Setting } from './to-alert.ts';
import { useDraft } from './use-draft.ts';
import { WordingFields } from './wording-fields.tsx';

export function Composer({ follows }: { follows?: Follows }): VNode {
  const client = useClient();
  const draftName = ['draft', client.name, follows?.msgType, follows?.earlier.id].join('.');
  const { isRestored, startAfresh, ...editing } = useDraft(draftName, client, follows?.earlier.alert);
  const { draft, change } = editing;
  const [isReviewing, setReviewing] = useState(false);
  const loaded = useLoaded('outlets', readOutlets, { every: 30 });
  const setting: Setting = { author: client.name, follows: follows && { ...follows, earlier: follows.earlier.alert } };
  const gaps = gapsIn(draft, setting);
  return (
    <Await loaded={loaded} what="the destinations">
      {(outlets) => (
        <>
          {follows && <Earlier {...follows} />}
          {isRestored && (
            <Notice tone="info">
              This is your unsent draft, with the status <strong>{draft.status}</strong>.{' '}
              <button type="button" class="small" onClick={startAfresh}>
                Start afresh
              </button>
            </Notice>
          )}
          <div class="columns even">
            <div>
              <MessageFields {...editing} follows={follows} />
              {follows?.msgType === 'Cancel' ? (
                <Card title="Why">
                  <TextField
                    label="Reason"
                    rows={3}
                    value={draft.note}
                    onChange={(note) => change({ note })}
                    hint="Optional. It is read out on weather radio, after the notice that the warning is cancelled."
                  />
                </Card>
              ) : (
                <>
                  <PlaceFields {...editing} outlets={outlets} />
                  <WordingFields {...editing} outlets={outlets} isFollowing={follows !== undefined} />
                  <ChannelFields {...editing} outlets={outlets} />
                </>
              )}
            </div>
            <Previews draft={draft} setting={setting} outlets={outlets} gaps={gaps} />
          </div>
          <div class="send-bar">
            <p id="to-do">
              <strong>Status: {draft.status}.</strong>{' '}
              {gaps.length > 0 ? `${gaps[0]?.todo ?? ''}.` : 'Nothing is sent until you confirm.'}
            </p>
            <button
              type="button"
              class="primary"
              aria-describedby="to-do"
              disabled={gaps.length > 0}
              onClick={() => setReviewing(true)}
            >
              Review and send…
            </button>
          </div>
          {isReviewing && (
            <Review
              draft={draft}
              setting={setting}
              earlier={follows?.earlier}
              draftName={draftName}
              onClose={() => setReviewing(false)}
            />
          )}
        </>
      )}
    </Await>
  );
}

const VERBS = { Update: 'replaces', Cancel: 'ends', Error: 'corrects' };

function Earlier({ msgType, earlier }: Follows): VNode {
  const lost = msgType === 'Cancel' ? [] : leftBehind(earlier.alert, now());
  return (
    <>
      <Notice tone="info">
        This {VERBS[msgType]} <a href={alertLink(earlier.id)}>{titleOf(earlier)}</a> ({earlier.identifier}), sent{' '}
        <Time at={earlier.sent} />. It goes out in the name of <strong>{earlier.sender}</strong>, with the references
        filled in.
        {msgType === 'Error' && ' Only HazCollect broadcasts an Error; to correct every channel, send an Update.'}
      </Notice>
      {lost.length > 0 && (
        <Notice tone="warn">
          <strong>Not carried over from the earlier message:</strong>
          <ul class="remarks bullets">
            {lost.map((each) => (
              <li>{each}</li>
            ))}
          </ul>
        </Notice>
      )}
    </>
  );
}
