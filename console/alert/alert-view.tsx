// One alert: what it says, where, and what became of it.
import type { VNode } from 'preact';
import { alertLink, link } from '../address.ts';
import { alertPath, readAlert } from '../api/calls.ts';
import { useLoaded } from '../api/polling.ts';
import type { Detail } from '../api/shapes.ts';
import { areasOf, nameOfPlace, placesIn } from '../cap/places.ts';
import { mayPostAs, useClient } from '../client.ts';
import { canBeFollowed } from '../compose/following.ts';
import { AlertMap } from '../map/alert-map.tsx';
import { AlertTags, DeliveryBadge } from '../parts/badges.tsx';
import { Findings } from '../parts/findings.tsx';
import { Card, Facts, Fold } from '../parts/layout.tsx';
import { SignatureFacts } from '../parts/signature.tsx';
import { Await, Notice } from '../parts/states.tsx';
import { StoredDocument } from '../parts/stored-document.tsx';
import { Time } from '../parts/time.tsx';
import { Title } from '../parts/title.tsx';
import { counted, titleOf } from '../parts/wording.ts';
import { Deliveries } from './deliveries.tsx';
import { Texts } from './texts.tsx';
import { Timeline } from './timeline.tsx';

const isMoving = (detail: Detail | undefined): boolean =>
  detail?.deliveries.some(({ state }) => state === 'pending') ?? false;

export function AlertView({ id }: { id: string }): VNode {
  const loaded = useLoaded(id, () => readAlert(id), { every: (detail) => (isMoving(detail) ? 1 : 4) });
  return (
    <>
      <a class="back" href={link()}>
        ← Overview
      </a>
      {!loaded.value && loaded.failure && <Title>Alert</Title>}
      <Await loaded={loaded} what="the alert">
        {(detail) => <Shown detail={detail} />}
      </Await>
    </>
  );
}

function Shown({ detail }: { detail: Detail }): VNode {
  const { id, status, state, endedBy, findings } = detail;
  const mayFollow = mayPostAs(useClient(), detail.sender) && canBeFollowed(detail);
  return (
    <>
      <div class="spread heading">
        <div class="buttons">
          <Title>{titleOf(detail)}</Title>
          <AlertTags alert={detail} />
        </div>
        {mayFollow && (
          <div class="buttons">
            <a class="button" href={link('compose', 'Update', id)}>
              Update this alert
            </a>
            <a class="button" href={link('compose', 'Cancel', id)}>
              Cancel this alert
            </a>
          </div>
        )}
      </div>
      <p class="tags heading">
        {detail.deliveries.map((delivery) => (
          <DeliveryBadge delivery={delivery} named />
        ))}
      </p>
      {status !== 'Actual' && <Notice tone="info">This is not a real warning: its status is {status}.</Notice>}
      {endedBy !== undefined && (
        <Notice tone="info">
          This message is no longer in force. It was {state} by <a href={alertLink(endedBy)}>a later message</a>.
        </Notice>
      )}
      <StationRefusals detail={detail} />
      <div class="columns">
        <div>
          <Texts alert={detail.alert} />
          <Deliveries detail={detail} />
        </div>
        <div>
          <Where detail={detail} />
          <Timeline detail={detail} />
          <Record detail={detail} />
        </div>
      </div>
      <Card title="As received">
        {findings.length === 0 ? (
          <p class="quiet">The gateway found no fault in it.</p>
        ) : (
          <Findings findings={findings} />
        )}
        <Fold title="Original XML">
          <StoredDocument path={`${alertPath(id)}/cap`} name={id} findings={findings} />
        </Fold>
      </Card>
    </>
  );
}

/** A station that ignores an alert answers with an Ack, which marks no delivery, so the answers are shown here too. */
function StationRefusals({ detail: { acknowledgements } }: { detail: Detail }): VNode {
  return (
    <>
      {acknowledgements
        .filter(({ outcome }) => outcome === 'rejected' || outcome === 'ignored')
        .map(({ id, sender, note }) => (
          <Notice key={id} tone="warn">
            <strong>{sender} answered that it did not air this.</strong> {note}
          </Notice>
        ))}
    </>
  );
}

const PLACES_IN_VIEW = 12;

function Where({ detail }: { detail: Detail }): VNode | null {
  const areas = areasOf(detail.alert);
  if (areas.length === 0) return null;
  const places = placesIn(areas);
  const names = <p class="hint">{places.map((code) => `${nameOfPlace(code)} (${code})`).join('; ')}</p>;
  return (
    <Card title="Area">
      <p>{[...new Set(areas.map(({ areaDesc }) => areaDesc))].join('; ')}</p>
      {places.length > PLACES_IN_VIEW ? <Fold title={counted(places.length, 'place')}>{names}</Fold> : names}
      <AlertMap alerts={[{ id: detail.id, title: titleOf(detail), status: detail.status, areas }]} />
    </Card>
  );
}

function Record({ detail }: { detail: Detail }): VNode {
  const { source, restriction, addresses } = detail.alert;
  return (
    <Card title="Record">
      <Facts
        rows={[
          ['Sender', detail.sender],
          ['Source', source],
          ['Identifier', detail.identifier],
          ['Scope', [detail.scope, restriction, addresses].filter(Boolean).join(' · ')],
          ['Sent', <Time at={detail.sent} seconds />],
          ['Received', <Time at={detail.receivedAt} seconds />],
          ['Came from', detail.from],
          ['Gateway id', <code>{detail.id}</code>],
          ['Signature', <SignatureFacts signature={detail.signature} />],
        ]}
      />
    </Card>
  );
}
