// Takes set-aside documents off the list of what needs a person.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { refreshViews, setAsidePath } from '../api/calls.ts';
import { failureOf, post, type Failure } from '../api/request.ts';
import type { SetAside } from '../api/shapes.ts';
import { useClient } from '../client.ts';
import { Confirm } from './confirm.tsx';
import { Dialog } from './dialog.tsx';
import { Notice } from './states.tsx';
import { counted, sentence } from './wording.ts';

interface Props {
  source: string;
  documents: readonly SetAside[];
}

export function MarkSeen({ source, documents }: Props): VNode | null {
  // The dialog keeps the list that it opened with, so that a document which arrives meanwhile is not marked unread.
  const [asked, setAsked] = useState<Props['documents']>();
  if (!useClient().roles.includes('operate')) return null;
  const [only] = documents.length === 1 ? documents : [];
  return (
    <div class="buttons">
      <button type="button" class="small" onClick={() => setAsked(documents)}>
        {only ? 'Mark as seen' : `Mark all ${documents.length} as seen`}
        <span class="unseen"> for {only?.label ?? source}</span>
      </button>
      {asked && <SeenDialog source={source} documents={asked} onClose={() => setAsked(undefined)} />}
    </div>
  );
}

function SeenDialog({ source, documents, onClose }: Props & { onClose: () => void }): VNode {
  const { name } = useClient();
  const [isBusy, setBusy] = useState(false);
  const [failure, setFailure] = useState<Failure>();
  const confirm = async (): Promise<void> => {
    setBusy(true);
    try {
      for (const { id } of documents) await post<'SetAside'>(`${setAsidePath(source, id)}/seen`);
      onClose();
    } catch (fault) {
      setFailure(failureOf(fault));
    }
    setBusy(false);
    refreshViews();
  };
  return (
    <Dialog title={`Mark ${counted(documents.length, 'document')} as seen?`} isBusy={isBusy} onClose={onClose}>
      <p>
        This sends nothing: a warning that was set aside has reached nobody through this gateway. The mark is recorded
        as {name}, and cannot be removed.
      </p>
      <ul class="remarks bullets">
        {documents.map(({ id, label, detail }) => (
          <li key={id}>
            <strong>{label}</strong> {sentence(detail)}
          </li>
        ))}
      </ul>
      {failure && <Notice tone="bad">{sentence(failure.message)} It is safe to try again.</Notice>}
      <Confirm label="Mark as seen" isBusy={isBusy} onConfirm={confirm} onBack={onClose} />
    </Dialog>
  );
}
