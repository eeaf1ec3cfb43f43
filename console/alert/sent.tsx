// Exactly what one destination was sent, and how that differs from what the gateway received.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Alert } from '../../lib/cap/model.ts';
import { deliveryPath, readDestinations } from '../api/calls.ts';
import { useLoaded } from '../api/polling.ts';
import { get } from '../api/request.ts';
import type { Delivery, Detail } from '../api/shapes.ts';
import { difference } from '../cap/difference.ts';
import { contentsOf, laidOutAlike } from '../cap/payload.ts';
import { Changes } from '../parts/findings.tsx';
import { Facts, Fold } from '../parts/layout.tsx';
import { Rendering } from '../parts/rendering.tsx';
import { Await } from '../parts/states.tsx';

export function Sent({ detail, delivery }: { detail: Detail; delivery: Delivery }): VNode {
  const loaded = useLoaded(delivery.updatedAt, async () => {
    const [{ payload }, destinations] = await Promise.all([
      get<'DeliveryDetail'>(deliveryPath(detail.id, delivery.destination)),
      readDestinations(),
    ]);
    const view = destinations.find(({ name }) => name === delivery.destination)?.capabilities.payloadView;
    return { payload, contents: contentsOf(payload, view) };
  });
  return (
    <Await loaded={loaded} what="the payload">
      {({ payload, contents }) =>
        payload === undefined ? (
          <p class="quiet">Nothing has been prepared for this destination.</p>
        ) : (
          <>
            <Rendering contents={contents} />
            {contents.nwem !== undefined && (
              <p class="hint">The NWS makes this text from the CAP, and fills in its own office for XXX.</p>
            )}
            {!contents.header && !contents.texts && <Facts rows={Object.entries(delivery.details ?? {})} />}
            <Changes changes={delivery.changes} />
            {contents.cap !== undefined && (
              <Fold title="The CAP, with the changes marked">
                <Marked received={detail.alert} sent={contents.cap} />
              </Fold>
            )}
            <Fold title="The exact payload">
              <pre class="product">{typeof payload === 'string' ? payload : JSON.stringify(payload, null, 2)}</pre>
            </Fold>
          </>
        )
      }
    </Await>
  );
}

const SIGNS = { same: '', removed: '−', added: '+' };
const ELEMENTS = { same: 'span', removed: 'del', added: 'ins' } as const;

function Marked({ received, sent }: { received: Alert; sent: string }): VNode {
  const lines = useMemo(() => difference(...laidOutAlike(received, sent)), [sent]);
  return (
    <>
      <p class="hint">
        {lines.every(({ mark }) => mark === 'same')
          ? 'No element differs from the alert as the gateway read it.'
          : 'A line with − was in the alert and was not sent. A line with + was sent instead.'}
      </p>
      <ol class="listing">
        {lines.map(({ mark, text }) => {
          const Element = ELEMENTS[mark];
          return (
            <li class={mark}>
              <span class="number">{SIGNS[mark]}</span>
              <code>
                <Element>{text}</Element>
              </code>
            </li>
          );
        })}
      </ol>
    </>
  );
}
