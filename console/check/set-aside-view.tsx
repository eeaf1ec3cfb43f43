import type { VNode } from 'preact';
import { link } from '../address.ts';
import { readSources, setAsidePath } from '../api/calls.ts';
import { useLoaded } from '../api/polling.ts';
import { Card } from '../parts/layout.tsx';
import { MarkSeen } from '../parts/mark-seen.tsx';
import { Await, Notice } from '../parts/states.tsx';
import { StoredDocument } from '../parts/stored-document.tsx';
import { Time } from '../parts/time.tsx';
import { Title } from '../parts/title.tsx';
import { sentence } from '../parts/wording.ts';

/** A polled document that the gateway could not use, and why. */
export function SetAsideView({ source, id }: { source: string; id: string }): VNode {
  const loaded = useLoaded(source, readSources, { every: 4 });
  const path = setAsidePath(source, id);
  const entry = loaded.value?.find(({ name }) => name === source)?.setAside.find((each) => each.id === id);
  return (
    <>
      <a class="back" href={link()}>
        ← Overview
      </a>
      <div class="spread heading">
        <Title>{`Set aside from ${source}`}</Title>
        {entry && !entry.seen && <MarkSeen source={source} documents={[entry]} />}
      </div>
      {entry && (
        <Notice tone={entry.seen ? 'plain' : 'warn'}>
          <strong>{entry.label}</strong> came at <Time at={entry.at} />, and was sent nowhere. {sentence(entry.detail)}
          {entry.seen && (
            <p>
              Marked as seen by <strong>{entry.seen.by}</strong> at <Time at={entry.seen.at} seconds />.
            </p>
          )}
        </Notice>
      )}
      <Card title="As received">
        <Await loaded={loaded} what="the findings">
          {() => <StoredDocument path={path} name={id} findings={entry?.findings ?? []} />}
        </Await>
      </Card>
    </>
  );
}
