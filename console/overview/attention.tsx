// Whatever needs a person, which the overview puts first.
import type { ComponentChildren, VNode } from 'preact';
import { alertLink, link } from '../address.ts';
import { Actions } from '../alert/actions.tsx';
import type { Listing } from '../api/calls.ts';
import type { Destination, Source, Summary } from '../api/shapes.ts';
import { AlertTags, Badge, DeliveryBadge } from '../parts/badges.tsx';
import { Card } from '../parts/layout.tsx';
import { MarkSeen } from '../parts/mark-seen.tsx';
import { Notice } from '../parts/states.tsx';
import { Time } from '../parts/time.tsx';
import { counted, sentence, titleOf } from '../parts/wording.ts';
import { isBackedUp, unseenOf } from './troubles.ts';

export interface Standing {
  needy: Listing;
  destinations: Destination[];
  sources: Source[];
  at: number;
}

const SET_ASIDE_SHOWN = 3;

function troubled({ destinations, sources, at }: Standing): Pick<Standing, 'destinations' | 'sources'> {
  return {
    destinations: destinations.filter((each) => each.health === 'failing' || isBackedUp(each, at)),
    sources: sources.filter((each) => each.health === 'failing'),
  };
}

export function concernsOf(standing: Standing): number {
  const { destinations, sources } = troubled(standing);
  const listed = standing.needy.alerts.flatMap(({ deliveries }) => deliveries.filter((each) => each.needsPerson));
  const tallied = standing.destinations.reduce((sum, { needsPerson }) => sum + needsPerson, 0);
  const setAside = standing.sources.flatMap(unseenOf);
  return Math.max(listed.length, tallied) + destinations.length + sources.length + setAside.length;
}

export function Attention({
  standing,
  isStale,
  onMore,
}: {
  standing: Standing;
  isStale: boolean;
  onMore: () => void;
}): VNode {
  const concerns = concernsOf(standing);
  const { destinations, sources } = troubled(standing);
  return (
    <div>
      <p class="unseen" role="status">
        {counted(concerns, 'thing needs', 'things need')} attention
      </p>
      {concerns === 0 && isStale ? (
        <Notice tone="plain">
          Nothing needed a person at <Time at={standing.at} seconds />. Since then it is not known.
        </Notice>
      ) : concerns === 0 ? (
        <Notice tone="good">
          <strong>Nothing needs a person.</strong> No delivery is held or has gone wrong, and nothing is failing.
        </Notice>
      ) : (
        <Card title={`Needs a person (${concerns.toLocaleString('en-US')})`} kind="attention">
          <ul class="rows">
            {destinations.map(({ name, health, lastError = '', backlog }) => (
              <Concern key={name} badge={health === 'failing' ? 'destination failing' : 'backed up'} name={name}>
                {health === 'failing' && sentence(lastError)} {counted(backlog, 'delivery is', 'deliveries are')}{' '}
                waiting.
              </Concern>
            ))}
            {sources.map((source) => (
              <FailingSource key={source.name} source={source} />
            ))}
            {standing.needy.alerts.map((alert) => (
              <NeedyAlert key={alert.id} alert={alert} />
            ))}
            {standing.sources.map((source) => (
              <SetAside key={source.name} source={source} />
            ))}
          </ul>
          {standing.needy.hasMore && (
            <button type="button" onClick={onMore}>
              Show older ones
            </button>
          )}
        </Card>
      )}
    </div>
  );
}

function Concern(props: { badge: string; name: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <li>
      <Badge tone="bad">{props.badge}</Badge> <strong>{props.name}</strong>
      <p class="quiet">{props.children}</p>
    </li>
  );
}

function FailingSource({ source }: { source: Source }): VNode {
  const { name, stalled, lastError = '', lastSuccessAt } = source;
  return (
    <Concern badge={stalled ? 'source stalled' : 'source failing'} name={name}>
      {!stalled && sentence(lastError)} Alerts may be missing: it{' '}
      {lastSuccessAt === undefined ? 'has never been read' : 'was last read '}
      {lastSuccessAt && <Time at={lastSuccessAt} />}.
    </Concern>
  );
}

function NeedyAlert({ alert }: { alert: Summary }): VNode {
  return (
    <li>
      <a class="name" href={alertLink(alert.id)}>
        {titleOf(alert)}
      </a>{' '}
      <AlertTags alert={alert} /> <span class="quiet">{alert.headline}</span>
      {alert.deliveries
        .filter(({ needsPerson }) => needsPerson)
        .map((delivery) => (
          <div class="spread need" key={delivery.destination}>
            <p>
              <DeliveryBadge delivery={delivery} named /> {delivery.reason && sentence(delivery.reason)}{' '}
              {delivery.heldUntil && (
                <>
                  It lapses at <Time at={delivery.heldUntil} />.
                </>
              )}
            </p>
            <Actions alert={alert} delivery={delivery} />
          </div>
        ))}
    </li>
  );
}

function SetAside({ source }: { source: Source }): VNode {
  const { name, moreUnseen } = source;
  const unseen = unseenOf(source);
  return (
    <>
      {unseen.slice(0, SET_ASIDE_SHOWN).map((document) => (
        <li key={document.id}>
          <div class="spread">
            <span>
              <Badge tone="bad">set aside</Badge>{' '}
              <a class="name" href={link('sources', name, 'set-aside', document.id)}>
                {document.label}
              </a>
            </span>
            <MarkSeen source={name} documents={[document]} />
          </div>
          <p class="quiet">
            From {name}, <Time at={document.at} />. {sentence(document.detail)}
          </p>
        </li>
      ))}
      {unseen.length > SET_ASIDE_SHOWN && (
        <li class="spread">
          <span class="quiet">
            {unseen.length - SET_ASIDE_SHOWN} more from {name} are listed under Sources.
            {moreUnseen && ' Older ones will appear once these are marked as seen.'}
          </span>
          <MarkSeen source={name} documents={unseen} />
        </li>
      )}
    </>
  );
}
