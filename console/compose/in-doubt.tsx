import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { alertLink, goTo } from '../address.ts';
import { useLoaded } from '../api/polling.ts';
import { post } from '../api/request.ts';
import { Card } from '../parts/layout.tsx';
import { Notice } from '../parts/states.tsx';
import { Time } from '../parts/time.tsx';
import { Title } from '../parts/title.tsx';
import { sentence } from '../parts/wording.ts';
import { forget, send, type Outgoing } from './outbox.ts';

/** Stands in for the form until a send that had no answer is settled, so that nobody writes the alert twice. */
export function InDoubt({ outgoing }: { outgoing: Outgoing }): VNode {
  const [isBusy, setBusy] = useState(false);
  const [why, setWhy] = useState<string>();
  const asked = useLoaded(outgoing.xml, () => post<'Preview'>('v1/preview', outgoing.xml), { every: 3 });
  const isStored = asked.failure ? undefined : asked.value?.alreadyStored;
  const again = async (): Promise<void> => {
    setBusy(true);
    const result = await send(outgoing);
    setBusy(false);
    if ('id' in result) goTo(alertLink(result.id));
    else setWhy(result.failure.message);
  };
  return (
    <div class="narrow">
      <div class="heading">
        <Title>Your message got no answer</Title>
      </div>
      <Card title={outgoing.title}>
        {isStored ? (
          <Notice tone="good">
            <strong>The gateway has it after all.</strong> Only the reply was lost. Do not write it again.
          </Notice>
        ) : (
          <Notice tone="bad">
            <strong>{isStored === false ? 'The gateway does not have it.' : 'It may or may not have gone out.'}</strong>{' '}
            Sending it again is safe: it is the very message that you confirmed, dated <Time at={outgoing.sent} />, and
            no destination gets it twice. IPAWS takes it only within five minutes of that time.
          </Notice>
        )}
        {why !== undefined && <p role="alert">The last try failed too. {sentence(why)}</p>}
        <div class="buttons">
          <button type="button" class="primary" disabled={isBusy} onClick={() => void again()}>
            {isStored ? 'Open it' : 'Send it again'}
          </button>
          {!isStored && (
            <button type="button" disabled={isBusy} onClick={forget}>
              {isStored === false ? 'Back to the draft' : 'Back to the draft, though it may have gone out'}
            </button>
          )}
        </div>
      </Card>
    </div>
  );
}
