// The pieces of a plan that the previews and the review both show.
import type { VNode } from 'preact';
import type { Failure } from '../api/request.ts';
import { Badge } from '../parts/badges.tsx';
import { Findings } from '../parts/findings.tsx';
import type { Tone } from '../parts/icon.tsx';
import { Notice } from '../parts/states.tsx';
import { sentence } from '../parts/wording.ts';
import { lossesOf, type Leg } from './plan.ts';

function fateOf({ state, reach }: Leg): [Tone, string] {
  if (!reach) return state === 'skipped' ? ['plain', 'would not be sent'] : ['bad', 'cannot be sent'];
  if (state === 'held') return ['warn', 'would wait for approval'];
  return reach.isPublic ? ['warn', 'would reach the public'] : ['info', 'would get it, no broadcast'];
}

export function LegBadge({ leg }: { leg: Leg }): VNode {
  const [tone, words] = fateOf(leg);
  return <Badge tone={tone}>{`${leg.destination}: ${words}`}</Badge>;
}

export function Losses({ leg }: { leg: Leg }): VNode {
  return (
    <>
      {lossesOf(leg).map(({ message }) => (
        <p>
          <Badge tone="bad">left out</Badge> {sentence(message)}
        </p>
      ))}
    </>
  );
}

export function Refusal({ failure, onRetry }: { failure: Failure; onRetry?: () => void }): VNode {
  return (
    <Notice tone="bad">
      <strong>This cannot be sent.</strong> {failure.findings.length === 0 && sentence(failure.message)}{' '}
      <Findings findings={failure.findings} />
      {onRetry && !failure.isRefusal && (
        <button type="button" class="small" onClick={onRetry}>
          Try again
        </button>
      )}
    </Notice>
  );
}
