import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { alertLink } from '../address.ts';
import { readAlert } from '../api/calls.ts';
import { limited } from '../api/limited.ts';
import { useLoaded } from '../api/polling.ts';
import type { Detail } from '../api/shapes.ts';
import { Card } from '../parts/layout.tsx';
import { Await } from '../parts/states.tsx';
import { Time } from '../parts/time.tsx';
import { counted } from '../parts/wording.ts';

const AT_A_TIME = 20;
const inTurn = limited(3);

/** The alert's chain, oldest first, with any station's answers. */
export function Timeline({ detail }: { detail: Detail }): VNode {
  const [most, setMost] = useState(AT_A_TIME);
  const ids = detail.chain.slice(-most);
  const loaded = useLoaded([detail.state, ...ids].join(), () =>
    Promise.all(ids.map(async (id) => (id === detail.id ? detail : inTurn(() => readAlert(id))))),
  );
  const hidden = detail.chain.length - ids.length;
  return (
    <Card title="Timeline">
      {hidden > 0 && (
        <button type="button" class="small" onClick={() => setMost(most + AT_A_TIME)}>
          Show earlier ({counted(hidden, 'message')})
        </button>
      )}
      <Await loaded={loaded} what="the chain">
        {(messages) => (
          <ol class="timeline">
            {messages.map(({ id, msgType, state, sent, sender, headline, alert }) => (
              <li key={id} aria-current={id === detail.id ? 'true' : undefined}>
                {id === detail.id ? <strong>{msgType} (this one)</strong> : <a href={alertLink(id)}>{msgType}</a>}{' '}
                {(msgType === 'Alert' || msgType === 'Update') && <span class="tag">{state}</span>}
                <p class="hint">
                  <Time at={sent} seconds /> · {sender}
                </p>
                <p>{headline ?? alert.note}</p>
              </li>
            ))}
          </ol>
        )}
      </Await>
    </Card>
  );
}
