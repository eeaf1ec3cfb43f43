import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { key, keyRefusal } from './api/request.ts';
import { Notice } from './parts/states.tsx';
import { Title } from './parts/title.tsx';
import { useWatched } from './watched.ts';

export function SignIn(): VNode {
  const [typed, setTyped] = useState('');
  const refusal = useWatched(keyRefusal);
  const submit = (event: Event): void => {
    event.preventDefault();
    // No header can carry anything else, and fetch would fail as if the gateway were down.
    const fits = /^[ -~\xa0-\xff]+$/.test(typed.trim());
    keyRefusal.set(fits ? undefined : 'That is not a key: it is blank, or has a character that no key can have.');
    if (fits) key.set(typed.trim());
  };
  return (
    <form class="card sign-in" onSubmit={submit}>
      <Title>Sign in</Title>
      <p class="quiet">Watch, approve, check and compose public warnings.</p>
      {refusal !== undefined && <Notice tone="bad">{refusal}</Notice>}
      <div class="field">
        <label for="key">Key</label>
        <input
          id="key"
          type="password"
          autocomplete="current-password"
          required
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        <p class="hint">A client’s key, from whoever runs this gateway. It is forgotten when this tab closes.</p>
      </div>
      <button class="primary">Sign in</button>
    </form>
  );
}
