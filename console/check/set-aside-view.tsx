import type { VNode } from 'preact';
import { link } from '../address.ts';
import { readSources } from '../api/calls.ts';
import { useLoaded } from '../api/polling.ts';
import { Card } from '../parts/layout.tsx';
import { Await, Notice } from '../parts/states.tsx';
import { StoredDocument } from '../parts/stored-document.tsx';
import { Time } from '../parts/time.tsx';
import { Title } from '../parts/title.tsx';
import { sentence } from '../parts/wording.ts';

/** A polled document that the gateway could not use, and why. */
export function SetAsideView({ source, id }: { source: string; id: string }): VNode {
  const loaded = useLoaded(source, readSources);
  const path = `v1/sources/${encodeURIComponent(source)}/set-aside/${encodeURIComponent(id)}`;
  const entry = loaded.value?.find(({ name }) => name === source)?.setAside.find((each) => each.id === id);
  return (
    <>
      <a class="back" href={link()}>
        ← Overview
      </a>
      <div class="heading">
        <Title>{`Set aside from ${source}`}</Title>
      </div>
      {entry && (
        <Notice tone="warn">
          <strong>{entry.label}</strong> came at <Time at={entry.at} />, and was sent nowhere. {sentence(entry.detail)}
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
