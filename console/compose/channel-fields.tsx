// Who else gets the message, and who is to be spared it.
import type { VNode } from 'preact';
import { DEFAULT_HANDLINGS, HANDLINGS } from '../../lib/channels/wea/handling.ts';
import type { Outlet } from '../api/calls.ts';
import { PickList, Tick, withItem } from '../parts/fields.tsx';
import { Card } from '../parts/layout.tsx';
import { directoriesOf } from './authority.ts';
import { BLOCKABLE } from './following.ts';
import type { Editing } from './use-draft.ts';

export const CHANNEL_NAMES: Record<string, string> = {
  EAS: 'Radio and TV',
  CMAS: 'Phones',
  NWEM: 'Weather radio',
  PUBLIC: 'Public feeds',
};

export function ChannelFields({ draft, change, outlets }: Editing & { outlets: readonly Outlet[] }): VNode {
  const cogs = new Map([
    ...draft.cogs.map((id) => [id, 'COG'] as const),
    ...directoriesOf(outlets).flatMap(({ cogs }) => cogs.map(({ id, name }) => [String(id), name] as const)),
  ]);
  const handlings = HANDLINGS.filter(
    (each) => each === draft.handling || DEFAULT_HANDLINGS[each].includes(draft.event),
  );
  return (
    <Card title="Channels">
      {cogs.size > 0 && (
        <fieldset class="ticks wide">
          <legend>Also post to these COGs</legend>
          {[...cogs]
            .sort((a, b) => a[1].localeCompare(b[1]))
            .map(([id, name]) => (
              <Tick
                key={id}
                checked={draft.cogs.includes(id)}
                onChange={() => change({ cogs: withItem(draft.cogs, id) })}
              >
                {name} ({id})
              </Tick>
            ))}
        </fieldset>
      )}
      <fieldset class="ticks">
        <legend>Keep it off</legend>
        {BLOCKABLE.map((channel) => (
          <Tick
            checked={draft.blocked.includes(channel)}
            onChange={() => change({ blocked: withItem(draft.blocked, channel) })}
          >
            {CHANNEL_NAMES[channel]}
          </Tick>
        ))}
      </fieldset>
      <PickList
        label="Class on phones"
        choices={[['', 'The usual one for the event'], ...handlings]}
        value={draft.handling}
        onChange={(handling) => change({ handling })}
      />
    </Card>
  );
}
