import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Area, Status } from '../../lib/cap/model.ts';
import { useLoaded } from '../api/polling.ts';
import { Await } from '../parts/states.tsx';
import { counted } from '../parts/wording.ts';
import { loadAtlas, outlinesOfAreas, type Atlas } from './atlas.ts';
import { boxRound, type Outline } from './geometry.ts';
import { MapFrame } from './map-frame.tsx';

export interface MappedAlert {
  id: string;
  title: string;
  status: Status;
  areas: readonly Area[];
}

interface AlertMapProps {
  alerts: readonly MappedAlert[];
  onOpen?: (id: string) => void;
}

export function AlertMap(props: AlertMapProps): VNode {
  return (
    <Await loaded={useLoaded('atlas', loadAtlas)} what="the map">
      {(atlas) => <Drawn atlas={atlas} {...props} />}
    </Await>
  );
}

const pathOf = (outlines: readonly Outline[]): string => outlines.map(({ path }) => path).join('');

function Drawn({ atlas, alerts, onOpen }: AlertMapProps & { atlas: Atlas }): VNode {
  // Actual alerts are drawn last, so that no test covers one.
  const shapes = useMemo(
    () =>
      alerts
        .map((alert) => ({ ...alert, ...outlinesOfAreas(atlas, alert.areas) }))
        .sort((a, b) => Number(a.status === 'Actual') - Number(b.status === 'Actual')),
    [alerts.map(({ id }) => id).join()],
  );
  const fit = boxRound(shapes.flatMap(({ places, drawn }) => [...places, ...drawn]).map(({ box }) => box));
  const unplaced = shapes.filter(({ places, drawn }) => places.length + drawn.length === 0).length;
  return (
    <>
      <MapFrame atlas={atlas} fit={fit} label={`Map of ${counted(shapes.length - unplaced, 'alert')}`}>
        {shapes.map(({ id, title, status, places, drawn }) => (
          <g
            key={id}
            class={`warned ${status === 'Actual' ? 'actual' : 'unreal'} ${onOpen ? 'opens' : ''}`}
            onClick={() => onOpen?.(id)}
          >
            <title>{`${title} (${status})`}</title>
            <path d={pathOf(places)} />
            <path class="drawn" d={pathOf(drawn)} />
          </g>
        ))}
      </MapFrame>
      <p class="hint legend">
        {onOpen && <span class="swatch actual">Actual</span>}
        {onOpen && <span class="swatch unreal">Not real</span>}
        <span>Shapes: US Census Bureau</span>
      </p>
      {unplaced > 0 && (
        <p class="hint">Not on the map, for want of a county or a shape: {counted(unplaced, 'alert')}.</p>
      )}
    </>
  );
}
