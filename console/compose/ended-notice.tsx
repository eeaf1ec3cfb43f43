import type { VNode } from 'preact';
import { alertLink } from '../address.ts';
import type { Detail } from '../api/shapes.ts';
import { Notice } from '../parts/states.tsx';
import { canBeFollowed } from './following.ts';

/** An Update of a cancelled alert warns anew, and a Cancel of a superseded one leaves its successor in force. */
export function EndedNotice({ earlier }: { earlier: Detail }): VNode | null {
  if (canBeFollowed(earlier)) return null;
  const { id, state, endedBy } = earlier;
  return (
    <Notice tone="bad">
      <strong>The earlier message is not a warning in force.</strong> It is {state}
      {state === 'superseded' && ', and this does not end the message that replaced it'}.{' '}
      <a href={alertLink(endedBy ?? id)}>See where it stands</a> before you send this.
    </Notice>
  );
}
