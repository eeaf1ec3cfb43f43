import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { link } from '../address.ts';
import { listAlerts, readDestinations, readSources } from '../api/calls.ts';
import { now } from '../api/clock.ts';
import { useLoaded } from '../api/polling.ts';
import { useClient } from '../client.ts';
import { Await } from '../parts/states.tsx';
import { Time } from '../parts/time.tsx';
import { Title } from '../parts/title.tsx';
import { Alerts } from './alerts.tsx';
import { Attention, concernsOf } from './attention.tsx';
import { Health } from './health.tsx';

const AT_A_TIME = 10;

export function Overview(): VNode {
  const client = useClient();
  const [most, setMost] = useState(AT_A_TIME);
  const loaded = useLoaded(
    `standing ${most}`,
    async () => {
      const [needy, destinations, sources] = await Promise.all([
        listAlerts({ needsPerson: 'true' }, { most }),
        readDestinations(),
        readSources(),
      ]);
      return { needy, destinations, sources, at: now() };
    },
    { every: 4 },
  );
  const standing = loaded.value;
  const concerns = standing ? concernsOf(standing) : 0;
  return (
    <>
      <div class="spread heading">
        <Title tab={concerns > 0 ? `(${concerns}) Overview` : 'Overview'}>Overview</Title>
        <span class="buttons">
          {standing && (
            <span class="quiet">
              As of <Time at={standing.at} seconds />
            </span>
          )}
          {client.roles.includes('post') && (
            <a class="button primary" href={link('compose')}>
              Compose an alert
            </a>
          )}
        </span>
      </div>
      <Await loaded={loaded} what="what needs a person">
        {(value) => (
          <Attention standing={value} isStale={loaded.failure !== undefined} onMore={() => setMost(most * 3)} />
        )}
      </Await>
      <Alerts>{standing && <Health standing={standing} />}</Alerts>
    </>
  );
}
