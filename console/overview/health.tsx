// The health of each destination and source.
import type { ComponentChildren, VNode } from 'preact';
import { link } from '../address.ts';
import type { Destination, Source } from '../api/shapes.ts';
import { Badge } from '../parts/badges.tsx';
import { Card, Fold } from '../parts/layout.tsx';
import { Empty } from '../parts/states.tsx';
import { Time } from '../parts/time.tsx';
import { counted, sentence } from '../parts/wording.ts';
import type { Standing } from './attention.tsx';
import { RetryAll } from './retry-all.tsx';

const HEALTH = {
  ok: ['good', 'working'],
  failing: ['bad', 'failing'],
  stalled: ['bad', 'stalled'],
  unknown: ['plain', 'not tried yet'],
} as const;

export function Health({ standing: { destinations, sources } }: { standing: Standing }): VNode {
  return (
    <>
      <Card title="Destinations">
        {destinations.length === 0 && <Empty>None is configured, so alerts are stored and go nowhere.</Empty>}
        <ul class="rows tight">
          {destinations.map((destination) => (
            <DestinationRow key={destination.name} destination={destination} />
          ))}
        </ul>
      </Card>
      <Card title="Sources">
        {sources.length === 0 && <Empty>None is configured. Alerts come only from clients.</Empty>}
        <ul class="rows tight">
          {sources.map((source) => (
            <SourceRow key={source.name} source={source} />
          ))}
        </ul>
      </Card>
    </>
  );
}

interface RowProps {
  of: Destination | Source;
  health: keyof typeof HEALTH;
  kind: string;
  counts: [count: number, what: string][];
  children: ComponentChildren;
}

function Row({ of: { name, type, lastSuccessAt, lastErrorAt, lastError }, health, kind, ...rest }: RowProps): VNode {
  const [tone, words] = HEALTH[health];
  return (
    <li>
      <div class="spread">
        <span>
          <strong>{name}</strong>{' '}
          <span class="hint">
            {type} · {kind}
          </span>
        </span>
        <Badge tone={tone}>{words}</Badge>
      </div>
      <p class="hint">
        {lastSuccessAt === undefined ? 'No success yet' : 'Last success '}
        {lastSuccessAt && <Time at={lastSuccessAt} />}
        {rest.counts.map(([count, what]) => count > 0 && <strong>{` · ${count} ${what}`}</strong>)}
      </p>
      {lastErrorAt && (
        <p class="hint">
          Last error <Time at={lastErrorAt} />: {lastError}
        </p>
      )}
      {rest.children}
    </li>
  );
}

function DestinationRow({ destination }: { destination: Destination }): VNode {
  const { health, mode, backlog, held, needsPerson, check } = destination;
  const counts: RowProps['counts'] = [
    [backlog, 'waiting'],
    [held, 'held'],
    [needsPerson - held, 'gone wrong'],
  ];
  return (
    <Row of={destination} health={health} kind={mode} counts={counts}>
      {check?.results
        .filter(({ level }) => level !== 'ok')
        .map(({ level, subject, message }) => (
          <p class="hint">
            <Badge tone={level === 'problem' ? 'bad' : 'warn'}>{subject}</Badge> {sentence(message)}
          </p>
        ))}
      <RetryAll destination={destination} />
    </Row>
  );
}

function SourceRow({ source }: { source: Source }): VNode {
  const { name, everySeconds, backlog, setAside } = source;
  const health = source.stalled ? 'stalled' : source.health;
  return (
    <Row
      of={source}
      health={health}
      kind={everySeconds === undefined ? 'not polled' : `every ${everySeconds} s`}
      counts={[[backlog, 'waiting']]}
    >
      {setAside.length > 0 && (
        <Fold title={`${counted(setAside.length, 'document')} set aside`}>
          <ul class="remarks">
            {setAside.map(({ id, label, at, seen }) => (
              <li key={id}>
                <a href={link('sources', name, 'set-aside', id)}>{label}</a> <Time at={at} />
                {seen && <span class="hint"> · seen by {seen.by}</span>}
              </li>
            ))}
          </ul>
        </Fold>
      )}
    </Row>
  );
}
