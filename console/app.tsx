// The frame round every view: who is signed in, the navigation, and whether the page is stale.
import type { ComponentChildren, VNode } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import { address, link } from './address.ts';
import { AlertView } from './alert/alert-view.tsx';
import { refreshViews } from './api/calls.ts';
import { staleness, useLoaded } from './api/polling.ts';
import { failureOf, get, key } from './api/request.ts';
import type { Client } from './api/shapes.ts';
import { CheckView } from './check/check-view.tsx';
import { SetAsideView } from './check/set-aside-view.tsx';
import { SignedIn } from './client.ts';
import { ComposeView } from './compose/compose-view.tsx';
import { inDoubt } from './compose/outbox.ts';
import { Overview } from './overview/overview.tsx';
import { Icon } from './parts/icon.tsx';
import { Await, Empty, Notice } from './parts/states.tsx';
import { Time } from './parts/time.tsx';
import { Title } from './parts/title.tsx';
import { SignIn } from './sign-in.tsx';
import { useWatched } from './watched.ts';

const TABS = [
  ['', 'Overview'],
  ['compose', 'Compose'],
  ['check', 'Check'],
] as const;

export function App(): VNode {
  const current = useWatched(key);
  return current === undefined ? (
    <Frame>
      <SignIn />
    </Frame>
  ) : (
    <Session key={current} />
  );
}

function Session(): VNode {
  const parts = useWatched(address);
  // Asked again and again, so that every view learns of a lost gateway or a withdrawn key.
  const client = useLoaded('client', () => get<'Client'>('v1/client'), { every: 10 });
  return (
    <Frame client={client.value} tab={parts[0] ?? ''}>
      <Await loaded={client} what="your account">
        {(value) => (
          <SignedIn.Provider value={value}>
            {parts[0] !== 'compose' && <DoubtNotice />}
            <View key={parts.join('/')} parts={parts} client={value} />
          </SignedIn.Provider>
        )}
      </Await>
    </Frame>
  );
}

function View({ parts, client }: { parts: string[]; client: Client }): VNode {
  const [fault] = useErrorBoundary() as [unknown, unknown];
  const [view, first, second, third] = parts;
  if (fault) {
    return (
      <Dead title="This page could not be shown">
        {failureOf(fault).message}. Reload to try again. The capgw command shows the same data.
      </Dead>
    );
  }
  if (view === 'check') return <CheckView />;
  const lacking = (['read', 'post'] as const).find(
    (role) => !client.roles.includes(role) && (role === 'read' || view === 'compose'),
  );
  if (lacking) {
    return (
      <Dead title="Your key does not allow this">
        This page needs the role “{lacking}”, which {client.name} does not have. Any key can{' '}
        <a href={link('check')}>check a file</a>.
      </Dead>
    );
  }
  if (view === undefined) return <Overview />;
  if (view === 'compose') return <ComposeView msgType={first} earlierId={second} />;
  if (view === 'alerts' && first) return <AlertView id={first} />;
  if (view === 'sources' && first && third) return <SetAsideView source={first} id={third} />;
  return (
    <Dead title="There is no such page">
      <a href={link()}>Go to the overview</a>
    </Dead>
  );
}

function Dead({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <>
      <Title>{title}</Title>
      <Empty>{children}</Empty>
    </>
  );
}

function Frame({ client, tab, children }: { client?: Client; tab?: string; children: ComponentChildren }): VNode {
  return (
    <>
      <header class="masthead">
        <span class="brand">
          <Icon name="signal" /> cap-gateway
        </span>
        {client && (
          <nav aria-label="Main">
            {TABS.map(([name, label]) => (
              <a href={link(name)} aria-current={name === tab ? 'page' : undefined}>
                {label}
              </a>
            ))}
          </nav>
        )}
        {tab !== undefined && (
          <span class="account">
            {client?.name}
            <button type="button" onClick={() => key.set(undefined)}>
              Sign out
            </button>
          </span>
        )}
      </header>
      <main>
        <StaleNotice />
        {children}
      </main>
    </>
  );
}

function DoubtNotice(): VNode | null {
  const outgoing = useWatched(inDoubt);
  if (!outgoing) return null;
  return (
    <Notice tone="bad">
      <strong>Your message got no answer:</strong> {outgoing.title}. <a href={link('compose')}>Settle it</a>
    </Notice>
  );
}

function StaleNotice(): VNode | null {
  const [oldest] = [...useWatched(staleness).values()].sort((a, b) => a.since - b.since);
  if (!oldest) return null;
  return (
    <div class="stale">
      <Notice tone="bad">
        <strong>What you see is stale.</strong> It was last refreshed at <Time at={oldest.since} seconds />; since then,{' '}
        {oldest.why}. The console keeps trying.{' '}
        <button type="button" class="small" onClick={refreshViews}>
          Try now
        </button>
      </Notice>
    </div>
  );
}
