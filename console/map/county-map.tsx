import type { VNode } from 'preact';
import { useLoaded } from '../api/polling.ts';
import { nameOfPlace } from '../cap/places.ts';
import { Await } from '../parts/states.tsx';
import { loadAtlas, outlinesOfPlaces } from './atlas.ts';
import { boxRound } from './geometry.ts';
import { MapFrame } from './map-frame.tsx';

interface CountyMapProps {
  /** SAME locations. */
  offered: readonly string[];
  chosen: readonly string[];
  onToggle: (place: string) => void;
}

/** For the pointer. The list beside it does the same by keyboard. */
export function CountyMap({ offered, chosen, onToggle }: CountyMapProps): VNode {
  return (
    <Await loaded={useLoaded('atlas', loadAtlas)} what="the map">
      {(atlas) => (
        <MapFrame
          atlas={atlas}
          fit={boxRound(outlinesOfPlaces(atlas, offered).map(({ box }) => box))}
          label="Map of the counties to choose from"
        >
          {offered.map((place) => (
            <path
              key={place}
              class="offered"
              d={outlinesOfPlaces(atlas, [place])[0]?.path}
              data-place={place}
              onClick={() => onToggle(place)}
            >
              <title>{nameOfPlace(place)}</title>
            </path>
          ))}
          {outlinesOfPlaces(atlas, chosen).map(({ path }) => (
            <path class="chosen" d={path} />
          ))}
        </MapFrame>
      )}
    </Await>
  );
}
