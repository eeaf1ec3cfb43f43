// What a view shows in place of its content, or beside it: loading, empty, failed, and notices.
import type { ComponentChildren, VNode } from 'preact';
import type { Loaded } from '../api/polling.ts';
import { Icon, type Tone } from './icon.tsx';
import { sentence } from './wording.ts';

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      <Icon name={tone} />
      <div>{children}</div>
    </div>
  );
}

export function Empty({ children }: { children: ComponentChildren }): VNode {
  return <p class="empty">{children}</p>;
}

export function Loading({ what }: { what: string }): VNode {
  return (
    <p class="empty loading" role="status">
      Loading {what}…
    </p>
  );
}

interface AwaitProps<Value> {
  loaded: Loaded<Value>;
  what: string;
  children: (value: Value) => ComponentChildren;
}

/** A value that has once been loaded stays in view when a refresh fails; the frame says that it is stale. */
export function Await<Value>({ loaded: { value, failure, reload }, what, children }: AwaitProps<Value>): VNode {
  if (value !== undefined) return <>{children(value)}</>;
  if (!failure) return <Loading what={what} />;
  return (
    <Notice tone="bad">
      <strong>Could not load {what}.</strong> {sentence(failure.message)}{' '}
      <button type="button" class="small" onClick={reload}>
        Try again
      </button>
    </Notice>
  );
}
