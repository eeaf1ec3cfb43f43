// Finds what the form needs: the earlier message, if it follows one.
import type { VNode } from 'preact';
import { readAlert } from '../api/calls.ts';
import { useLoaded } from '../api/polling.ts';
import { mayPostAs, useClient } from '../client.ts';
import { Await, Notice } from '../parts/states.tsx';
import { Title } from '../parts/title.tsx';
import { useWatched } from '../watched.ts';
import { Composer } from './composer.tsx';
import { FOLLOWING_TYPES, type Following } from './draft.ts';
import { EarlierPicker } from './earlier-picker.tsx';
import { EndedNotice } from './ended-notice.tsx';
import { InDoubt } from './in-doubt.tsx';
import { inDoubt } from './outbox.ts';

const TITLES = { Update: 'Update an alert', Cancel: 'Cancel an alert', Error: 'Correct an alert' };

export function ComposeView(props: { msgType: string | undefined; earlierId: string | undefined }): VNode {
  const outgoing = useWatched(inDoubt);
  if (outgoing) return <InDoubt outgoing={outgoing} />;
  const msgType = FOLLOWING_TYPES.find((each) => each === props.msgType);
  return (
    <>
      <div class="heading">
        <Title>{msgType ? TITLES[msgType] : 'Compose an alert'}</Title>
      </div>
      {!msgType ? (
        <Composer />
      ) : props.earlierId === undefined ? (
        <EarlierPicker msgType={msgType} />
      ) : (
        <Follower msgType={msgType} id={props.earlierId} />
      )}
    </>
  );
}

function Follower({ msgType, id }: { msgType: Following; id: string }): VNode {
  const client = useClient();
  // Kept current, since somebody else may update or cancel it meanwhile.
  const loaded = useLoaded(id, () => readAlert(id), { every: 5 });
  return (
    <Await loaded={loaded} what="the earlier alert">
      {(earlier) =>
        mayPostAs(client, earlier.sender) ? (
          <>
            <EndedNotice earlier={earlier} />
            <Composer follows={{ msgType, earlier }} />
          </>
        ) : (
          <Notice tone="bad">Your key may not post as {earlier.sender}, who sent this alert.</Notice>
        )
      }
    </Await>
  );
}
