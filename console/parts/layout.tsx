// The boxes that views are made of.
import type { ComponentChildren, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';

interface CardProps {
  title: string;
  aside?: ComponentChildren;
  kind?: string;
  children: ComponentChildren;
}

export function Card({ title, aside, kind = '', children }: CardProps): VNode {
  const id = useId();
  return (
    <section class={`card ${kind}`} aria-labelledby={id}>
      <div class="spread">
        <h2 id={id}>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}

interface FoldProps {
  title: string;
  startsOpen?: boolean;
  children: ComponentChildren;
}

/** Renders its content only while it is open, so that what is inside loads on demand. */
export function Fold({ title, startsOpen = false, children }: FoldProps): VNode {
  const [opensItself] = useState(startsOpen);
  const [isOpen, setOpen] = useState(startsOpen);
  return (
    <details open={opensItself} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{title}</summary>
      {isOpen && children}
    </details>
  );
}

/** A row with no value is left out. */
export function Facts({ rows }: { rows: readonly (readonly [name: string, value: ComponentChildren])[] }): VNode {
  return (
    <dl class="facts">
      {rows
        .filter(([, value]) => Boolean(value))
        .map(([name, value]) => (
          <>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </>
        ))}
    </dl>
  );
}
