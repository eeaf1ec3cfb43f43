// The list of alerts, and the map of those that it shows.
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { STATUSES } from '../../lib/cap/model.ts';
import { alertLink } from '../address.ts';
import type { Listing } from '../api/calls.ts';
import { useLoaded } from '../api/polling.ts';
import type { Summary } from '../api/shapes.ts';
import { AlertTags, Badge, DELIVERY_STATES, DeliveryBadge } from '../parts/badges.tsx';
import { PickList, TextField } from '../parts/fields.tsx';
import { Card } from '../parts/layout.tsx';
import { Await, Empty } from '../parts/states.tsx';
import { Time } from '../parts/time.tsx';
import { counted, titleOf } from '../parts/wording.ts';
import { ListedMap } from './listed-map.tsx';
import { ACTIVE, find, type Search } from './search.ts';

const STATES: Summary['state'][] = ['active', 'superseded', 'cancelled', 'expired'];
const ANY = ['', 'any'] as const;

/** `children` go under the map. */
export function Alerts({ children }: { children: ComponentChildren }): VNode {
  const [{ search, pages }, setAsked] = useState({ search: ACTIVE, pages: 1 });
  const subject = JSON.stringify([search, pages]);
  const loaded = useLoaded(subject, () => find(search, pages), { every: 4, delay: search.words ? 250 : 0 });
  const control = (name: keyof Search): { value: string; onChange: (value: string) => void } => ({
    value: search[name],
    onChange: (value) => setAsked({ search: { ...search, [name]: value }, pages: 1 }),
  });
  const isFiltered = JSON.stringify(search) !== JSON.stringify(ACTIVE);
  return (
    <div class="columns">
      <Card
        title={search.state === 'active' ? 'Active alerts' : 'Alerts'}
        aside={!loaded.isCurrent && loaded.value && <span class="quiet">Searching…</span>}
      >
        <div class="filters" role="search">
          <TextField search label="Search" {...control('words')} />
          <PickList label="State" choices={[ANY, ...STATES]} {...control('state')} />
          <PickList label="Status" choices={[ANY, ...STATUSES]} {...control('status')} />
          <PickList label="Delivery" choices={[ANY, ...DELIVERY_STATES]} {...control('delivery')} />
        </div>
        <Await loaded={loaded} what="the alerts">
          {(listing) => (
            <List listing={listing} isFiltered={isFiltered} onMore={() => setAsked({ search, pages: pages * 2 })} />
          )}
        </Await>
      </Card>
      <div>
        <Card title="Map">
          <ListedMap alerts={loaded.value?.alerts ?? []} hasMore={loaded.value?.hasMore ?? false} />
        </Card>
        {children}
      </div>
    </div>
  );
}

function List({ listing, isFiltered, onMore }: { listing: Listing; isFiltered: boolean; onMore: () => void }): VNode {
  const { alerts, searched, hasMore } = listing;
  return (
    <>
      {alerts.length === 0 && (
        <Empty>
          {isFiltered ? 'No alert fits these filters.' : 'No alert is in force. New ones appear here by themselves.'}
        </Empty>
      )}
      <ul class="rows">
        {alerts.map((alert) => (
          <Row key={alert.id} alert={alert} />
        ))}
      </ul>
      {hasMore && (
        <div class="spread">
          <span class="quiet">
            {searched > alerts.length ? 'Searched' : 'These are'} the newest {counted(searched, 'alert')}. There may be
            more.
          </span>
          <button type="button" onClick={onMore}>
            Look further back
          </button>
        </div>
      )}
    </>
  );
}

function Row({ alert }: { alert: Summary }): VNode {
  const { id, headline, sender, sent, expiresAt, state, deliveries } = alert;
  return (
    <li>
      <a class="name" href={alertLink(id)}>
        {titleOf(alert)}
      </a>{' '}
      <AlertTags alert={alert} />
      {headline && <p>{headline}</p>}
      <p class="hint">
        {sender} · sent <Time at={sent} />
        {state === 'active' && (
          <>
            {' '}
            · until <Time at={expiresAt} />
          </>
        )}
      </p>
      <p class="tags">
        {deliveries.map((delivery) => (
          <DeliveryBadge delivery={delivery} named />
        ))}
        {deliveries.length === 0 && <Badge tone="plain">matched no destination</Badge>}
      </p>
    </li>
  );
}
