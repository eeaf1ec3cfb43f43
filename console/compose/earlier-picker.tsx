import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { goTo, link } from '../address.ts';
import { listAlerts } from '../api/calls.ts';
import { useLoaded } from '../api/polling.ts';
import type { Summary } from '../api/shapes.ts';
import { mayPostAs, useClient } from '../client.ts';
import { AlertTags } from '../parts/badges.tsx';
import { PickList } from '../parts/fields.tsx';
import { Card } from '../parts/layout.tsx';
import { Await, Empty } from '../parts/states.tsx';
import { Time } from '../parts/time.tsx';
import { titleOf } from '../parts/wording.ts';
import { FOLLOWING_TYPES, type Following } from './draft.ts';
import { canBeFollowed } from './following.ts';

/** Each type has an address of its own, and keeps its own draft. */
export function TypePicker({ value, earlierId }: { value: Following | 'Alert'; earlierId?: string }): VNode {
  const open = (type: typeof value): void =>
    goTo(type === 'Alert' ? link('compose') : link('compose', type, ...(earlierId === undefined ? [] : [earlierId])));
  return (
    <PickList
      label="Message type"
      choices={['Alert', ...FOLLOWING_TYPES]}
      value={value}
      onChange={open}
      hint="Each type has its own form and draft."
    />
  );
}

export function EarlierPicker({ msgType }: { msgType: Following }): VNode {
  const client = useClient();
  const [most, setMost] = useState(25);
  const keep = (alert: Summary): boolean => canBeFollowed(alert) && mayPostAs(client, alert.sender);
  const loaded = useLoaded(String(most), () => listAlerts({ state: 'active' }, { most, keep }));
  return (
    <Card title="Which alert?" kind="narrow">
      <TypePicker value={msgType} />
      <Await loaded={loaded} what="the active alerts">
        {({ alerts, hasMore }) => (
          <>
            {alerts.length === 0 && <Empty>No alert that your key may act on is in force.</Empty>}
            <ul class="rows">
              {alerts.map((alert) => (
                <li key={alert.id}>
                  <a class="name" href={link('compose', msgType, alert.id)}>
                    {titleOf(alert)}
                  </a>{' '}
                  <AlertTags alert={alert} />
                  <p class="hint">
                    {alert.headline} · {alert.sender} · <Time at={alert.sent} />
                  </p>
                </li>
              ))}
            </ul>
            {hasMore && (
              <button type="button" onClick={() => setMost(most * 2)}>
                Look further back
              </button>
            )}
          </>
        )}
      </Await>
    </Card>
  );
}
