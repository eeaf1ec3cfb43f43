/** Whether two places share ground. Where that cannot be worked out, `why` is for a person to read. */
export type Overlap = { is: 'yes' | 'no' } | { is: 'unknown'; why: string };

export const YES: Overlap = { is: 'yes' };
export const NO: Overlap = { is: 'no' };
export const unknown = (why: string): Overlap => ({ is: 'unknown', why });

export function either(a: Overlap, b: Overlap): Overlap {
  return a.is === 'no' || b.is === 'yes' ? b : a;
}

/** Stops at the first yes. Failing that, the first doubt stands. */
export function anyOf<Item>(items: readonly Item[], overlapOf: (item: Item) => Overlap): Overlap {
  let found = NO;
  for (const item of items) {
    found = either(found, overlapOf(item));
    if (found.is === 'yes') break;
  }
  return found;
}
