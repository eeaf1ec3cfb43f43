// The base map, fitted to a box, with zooming and dragging. What is drawn on it comes as children, in degrees.
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { countyName } from '../../lib/geo/same.ts';
import { stateByFips } from '../../lib/geo/states.ts';
import type { Atlas } from './atlas.ts';
import { overlap, squeezeAt, type Box, type Outline } from './geometry.ts';

const LOWER_48: Box = { west: -125, east: -67, south: 24.5, north: 49.5 };
const HEIGHT_PER_WIDTH = 0.62;
/** In degrees, so that a few streets still have their county round them. */
const LEAST_SPAN = 0.7;
const MARGIN = 1.12;
/** Pixels for a degree, from which counties are drawn, and from which they are named. */
const [COUNTIES_FROM, NAMES_FROM] = [25, 170];
const DRAG_FROM_PIXELS = 5;
const FITTED = { zoom: 1, east: 0, north: 0 };

interface MapProps {
  atlas: Atlas;
  fit: Box | undefined;
  label: string;
  children: ComponentChildren;
}

export function MapFrame({ atlas, fit = LOWER_48, label, children }: MapProps): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(480);
  const [view, setView] = useState(FITTED);
  const drag = useRef({ x: 0, y: 0, from: FITTED, hasMoved: false });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => setWidth(Math.max(frame.current?.clientWidth ?? 0, 200)));
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);

  const height = width * HEIGHT_PER_WIDTH;
  const squeeze = squeezeAt((fit.south + fit.north) / 2);
  const span = Math.max((fit.east - fit.west) * squeeze * HEIGHT_PER_WIDTH, fit.north - fit.south, LEAST_SPAN);
  const scaleY = (view.zoom * height) / (span * MARGIN);
  const scaleX = scaleY * squeeze;
  const west = (fit.west + fit.east) / 2 + view.east - width / 2 / scaleX;
  const north = (fit.south + fit.north) / 2 + view.north + height / 2 / scaleY;
  const seen = { west, north, east: west + width / scaleX, south: north - height / scaleY };

  const inView = (layer: ReadonlyMap<string, Outline>): [string, Outline][] =>
    [...layer].filter(([, { box }]) => overlap(box, seen));
  const pathOf = (layer: [string, Outline][]): string => layer.map(([, { path }]) => path).join('');
  const [states, counties] = [inView(atlas.states), scaleY < COUNTIES_FROM ? [] : inView(atlas.counties)];
  const nameOf = (fips: string): string | undefined => countyName(fips) ?? stateByFips(fips)?.postal;
  const named = (scaleY < NAMES_FROM ? states : counties).filter(([, { box }]) => (box.east - box.west) * scaleX > 28);

  const onPointerMove = ({ buttons, clientX, clientY }: PointerEvent): void => {
    const { x, y, from } = drag.current;
    if (buttons !== 1 || view.zoom === 1) return;
    drag.current.hasMoved ||= Math.hypot(clientX - x, clientY - y) > DRAG_FROM_PIXELS;
    if (drag.current.hasMoved)
      setView({ ...from, east: from.east - (clientX - x) / scaleX, north: from.north + (clientY - y) / scaleY });
  };
  const zoomBy = (factor: number): void =>
    setView(view.zoom * factor === 1 ? FITTED : { ...view, zoom: Math.min(Math.max(view.zoom * factor, 1 / 8), 64) });

  return (
    <div class={view.zoom === 1 ? 'map' : 'map zoomed'} ref={frame}>
      <svg
        viewBox={`0 0 ${width} ${height}`}
        role="img"
        aria-label={label}
        onPointerDown={({ clientX: x, clientY: y }) => (drag.current = { x, y, from: view, hasMoved: false })}
        onPointerMove={onPointerMove}
        // The end of a drag must not pick the county that it ends on.
        onClickCapture={(event) => (drag.current.hasMoved ? event.stopPropagation() : undefined)}
      >
        <g transform={`scale(${scaleX} ${-scaleY}) translate(${-west} ${-north})`}>
          <path class="land" d={pathOf(states)} />
          <path class="counties" d={pathOf(counties)} />
          <path class="states" d={pathOf(states)} />
          {children}
        </g>
        {named.map(([fips, { box }]) => (
          <text x={((box.west + box.east) / 2 - west) * scaleX} y={(north - (box.south + box.north) / 2) * scaleY}>
            {nameOf(fips)}
          </text>
        ))}
      </svg>
      <div class="zoom">
        <button type="button" aria-label="Zoom in" onClick={() => zoomBy(2)}>
          +
        </button>
        <button type="button" aria-label="Zoom out" onClick={() => zoomBy(1 / 2)}>
          −
        </button>
      </div>
    </div>
  );
}
