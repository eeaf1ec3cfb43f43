// A draft outlives a reload and a look at another page, until it is sent or given up.
import { useState } from 'preact/hooks';
import type { Alert } from '../../lib/cap/model.ts';
import { now } from '../api/clock.ts';
import type { Client } from '../api/shapes.ts';
import { kept } from '../kept.ts';
import { blankDraft, type Draft } from './draft.ts';
import { draftFrom } from './following.ts';

export interface Editing {
  draft: Draft;
  change: (changes: Partial<Draft>) => void;
}

const lastUsed = kept<Pick<Draft, 'sender' | 'agency'>>('issuer', 'localStorage');

function firstDraft({ senders }: Client, earlier: Alert | undefined): Draft {
  if (earlier) return draftFrom(earlier, now());
  const { sender = '', agency = '' } = lastUsed.read() ?? {};
  return blankDraft(senders.includes('*') || senders.includes(sender) ? sender : (senders[0] ?? ''), agency);
}

export function useDraft(
  name: string,
  client: Client,
  earlier: Alert | undefined,
): Editing & { isRestored: boolean; startAfresh: () => void } {
  const store = kept<Draft>(name);
  const [state, setState] = useState(() => {
    const [first, restored] = [firstDraft(client, earlier), store.read()];
    return { draft: { ...first, ...restored }, isRestored: restored !== undefined };
  });
  return {
    ...state,
    change(changes) {
      setState((before) => {
        const draft = { ...before.draft, ...changes };
        store.write(draft);
        if (!earlier) lastUsed.write({ sender: draft.sender, agency: draft.agency });
        return { ...before, draft };
      });
    },
    startAfresh() {
      store.write(undefined);
      setState({ draft: firstDraft(client, earlier), isRestored: false });
    },
  };
}
