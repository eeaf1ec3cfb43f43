import type { VNode } from 'preact';

const RING = 'M8 1.5a6.5 6.5 0 1 0 0 13a6.5 6.5 0 0 0 0-13';

/** Each tone has a shape of its own, so that none is told by its colour alone. */
const PATHS = {
  good: `${RING}M5 8.2l2.1 2.1L11 6.2`,
  bad: 'M5.3 1.5h5.4l3.8 3.8v5.4l-3.8 3.8H5.3l-3.8-3.8V5.3zM5.8 5.8l4.4 4.4M10.2 5.8l-4.4 4.4',
  warn: 'M8 1.8l6.7 12H1.3zM8 6.3v3.4M8 11.7v.1',
  busy: `${RING}M8 4.5V8l2.3 1.5`,
  plain: `${RING}M5.3 8h5.4`,
  info: `${RING}M8 7.3v4M8 4.9V5`,
  signal:
    'M8 7a1 1 0 1 0 0 2a1 1 0 0 0 0-2M5 5a4.2 4.2 0 0 0 0 6M11 5a4.2 4.2 0 0 1 0 6M3 3a7 7 0 0 0 0 10M13 3a7 7 0 0 1 0 10',
};

export type Tone = keyof typeof PATHS;

export function Icon({ name }: { name: Tone }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
