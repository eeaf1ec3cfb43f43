import { createHash } from 'node:crypto';

export type Random = ReturnType<typeof seeded>;

/** Mulberry32. Each `purpose` has a stream of its own, and the hash keeps neighbouring seeds apart. */
export function seeded(seed: number, purpose: string) {
  let state = createHash('sha256').update(`${purpose} ${seed}`).digest().readInt32LE();
  function next() {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }
  const between = (least: number, most: number) => least + Math.floor(next() * (most - least + 1));
  return {
    next,
    between,
    chance: (probability: number) => next() < probability,
    pick: <const Choice>(choices: readonly Choice[]) => choices[between(0, choices.length - 1)],
  };
}
