import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';

interface DialogProps {
  title: string;
  /** While a request is under way, whose answer must be seen. */
  isBusy?: boolean;
  onClose: () => void;
  children: ComponentChildren;
}

/** Modal for as long as it is rendered. The focus starts on its heading, so that a stray Enter confirms nothing. */
export function Dialog({ title, isBusy, onClose, children }: DialogProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useLayoutEffect(() => {
    const [element, opener] = [dialog.current, document.activeElement];
    element?.showModal();
    element?.querySelector('h2')?.focus();
    return () => {
      element?.close();
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);
  // A browser lets a second Escape close a dialog whatever the page says, so a busy one is opened again.
  const onClosed = (): void => {
    if (!dialog.current?.isConnected) return;
    if (isBusy) dialog.current.showModal();
    else onClose();
  };
  return (
    <dialog ref={dialog} aria-labelledby={heading} onClose={onClosed}>
      <h2 id={heading} tabIndex={-1}>
        {title}
      </h2>
      {children}
    </dialog>
  );
}
