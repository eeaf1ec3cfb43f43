// States, each as a word, a shape and a colour.
import type { ComponentChildren, VNode } from 'preact';
import type { Level } from '../../lib/cap/finding.ts';
import type { Status } from '../../lib/cap/model.ts';
import type { Delivery, Summary } from '../api/shapes.ts';
import { Icon, type Tone } from './icon.tsx';

export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <span class={`badge ${tone}`}>
      <Icon name={tone} />
      {children}
    </span>
  );
}

const DELIVERY_TONES: Record<Delivery['state'], Tone> = {
  pending: 'busy',
  held: 'warn',
  delivered: 'good',
  skipped: 'plain',
  rejected: 'bad',
  failed: 'bad',
  unconfirmed: 'warn',
};

export const DELIVERY_STATES = Object.keys(DELIVERY_TONES);

/** "Delivered" alone would mislead where the destination kept the alert from the public, or a recipient objected. */
function verdictOf({ state, reasonCode, disseminated, needsPerson }: Delivery): [Tone, string] {
  if (state === 'delivered' && reasonCode === 'recipient-error' && needsPerson)
    return ['bad', 'recipient reported an error'];
  if (state === 'delivered' && disseminated === false) return [needsPerson ? 'bad' : 'plain', 'not disseminated'];
  if (state === 'delivered' && needsPerson) return ['warn', 'delivered, in doubt'];
  if (state === 'delivered' && reasonCode === 'recipient-error') return ['plain', 'delivered, error seen'];
  return [state === 'skipped' && needsPerson ? 'warn' : DELIVERY_TONES[state], state];
}

export function DeliveryBadge({ delivery, named }: { delivery: Delivery; named?: boolean }): VNode {
  const [tone, words] = verdictOf(delivery);
  return <Badge tone={tone}>{named ? `${delivery.destination}: ${words}` : words}</Badge>;
}

export function StatusTag({ status }: { status: Status }): VNode {
  return <span class={`tag ${status === 'Actual' ? 'actual' : 'unreal'}`}>{status}</span>;
}

export function AlertTags({ alert: { status, msgType, scope, state } }: { alert: Summary }): VNode {
  return (
    <span class="tags">
      <StatusTag status={status} />
      {msgType !== 'Alert' && <span class="tag">{msgType}</span>}
      {scope !== 'Public' && <span class="tag">{scope}</span>}
      {state !== 'active' && msgType !== 'Cancel' && <span class="tag">{state}</span>}
    </span>
  );
}

export const LEVEL_TONES: Record<Level, Tone> = { error: 'bad', repairable: 'warn', warning: 'info' };
