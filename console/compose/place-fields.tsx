// Choosing the counties, from a list or on the map.
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { stateByFips, STATES } from '../../lib/geo/states.ts';
import type { Outlet } from '../api/calls.ts';
import { nameOfPlace } from '../cap/places.ts';
import { CountyMap } from '../map/county-map.tsx';
import { PickList, TextField, Tick, withItem } from '../parts/fields.tsx';
import { Card } from '../parts/layout.tsx';
import { Notice } from '../parts/states.tsx';
import { authorityOf, countiesIn } from './authority.ts';
import type { Editing } from './use-draft.ts';

const STATE_CHOICES = STATES.map(({ postal, name }) => [postal, name] as const);

export function PlaceFields({ draft, change, outlets }: Editing & { outlets: readonly Outlet[] }): VNode {
  const { places, shapes } = draft;
  const [state, setState] = useState(stateByFips(places[0]?.slice(1, 3) ?? '')?.postal ?? '');
  const [typed, setTyped] = useState('');
  const authority = useMemo(() => authorityOf(outlets), [outlets]);
  const offers = useMemo(() => (authority.length > 0 ? authority : countiesIn(state)), [authority, state]);
  const found = offers.filter(({ name }) => name.toLowerCase().includes(typed.trim().toLowerCase()));
  const withDirectory = outlets.find(({ capabilities }) => capabilities.hasDirectory);
  const toggle = (place: string): void => change({ places: withItem(places, place) });
  const addFound = (): void => change({ places: [...new Set([...places, ...found.map(({ place }) => place)])] });

  return (
    <Card title="Where" aside={<span class="quiet">{places.length} chosen</span>}>
      {authority.length === 0 && withDirectory && (
        <Notice tone="warn">
          {withDirectory.name} has not said where your COG may warn, so every county is offered. It drops those outside
          your authority.
        </Notice>
      )}
      {authority.length === 0 && (
        <PickList label="State" choices={[['', 'Choose…'], ...STATE_CHOICES]} value={state} onChange={setState} />
      )}
      {offers.length > 0 && (
        <>
          <CountyMap offered={offers.map(({ place }) => place)} chosen={places} onToggle={toggle} />
          <TextField search label="Find a county, or click the map" value={typed} onChange={setTyped} />
          <fieldset class="ticks scrolling">
            <legend class="unseen">Counties</legend>
            {found.map(({ place, name }) => (
              <Tick key={place} checked={places.includes(place)} onChange={() => toggle(place)}>
                {name}
              </Tick>
            ))}
            {found.length === 0 && <p class="quiet">No county that you may warn has that name.</p>}
          </fieldset>
        </>
      )}
      <div class="buttons">
        {places.map((place) => (
          <button
            key={place}
            type="button"
            class="small chip"
            aria-label={`Remove ${nameOfPlace(place)}`}
            onClick={() => toggle(place)}
          >
            {nameOfPlace(place)} ×
          </button>
        ))}
        {found.length > 1 && (
          <button type="button" class="small" onClick={addFound}>
            Choose all {found.length}
          </button>
        )}
        {places.length > 1 && (
          <button type="button" class="small" onClick={() => change({ places: [] })}>
            Clear
          </button>
        )}
      </div>
      {shapes.polygon.length + shapes.circle.length > 0 && (
        <Tick checked={draft.keepsShapes} onChange={(keepsShapes) => change({ keepsShapes })}>
          Keep the earlier message’s drawn area. Phones are then alerted only inside it, whichever counties you choose.
        </Tick>
      )}
    </Card>
  );
}
