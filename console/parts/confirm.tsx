import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { Tick } from './fields.tsx';

interface ConfirmProps {
  /** What must be ticked first, for whatever may reach the public. */
  pledge?: string | undefined;
  /** What the pledge is about. If that changes, the tick is gone. */
  about?: string;
  label: string;
  disabled?: boolean;
  isBusy: boolean;
  onConfirm: () => Promise<void>;
  onBack: () => void;
}

/** The foot of a dialog. */
export function Confirm({ pledge, about = '', label, disabled, isBusy, onConfirm, onBack }: ConfirmProps): VNode {
  const [pledged, setPledged] = useState<string>();
  // The second click of a double click can come before the button is drawn disabled.
  const isRunning = useRef(false);
  const confirm = (): void => {
    if (isRunning.current) return;
    isRunning.current = true;
    void onConfirm().finally(() => (isRunning.current = false));
  };
  return (
    <div class="confirm">
      {pledge !== undefined && (
        <div class="pledge">
          <Tick checked={pledged === about} onChange={(on) => setPledged(on ? about : undefined)}>
            {pledge}
          </Tick>
        </div>
      )}
      <div class="buttons">
        <button type="button" disabled={isBusy} onClick={onBack}>
          Go back
        </button>
        <button
          type="button"
          class={pledge === undefined ? 'primary' : 'danger'}
          disabled={isBusy || disabled === true || (pledge !== undefined && pledged !== about)}
          onClick={confirm}
        >
          {isBusy ? 'Working…' : label}
        </button>
      </div>
    </div>
  );
}
