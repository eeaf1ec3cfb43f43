// A reply can take many times its size to read. A poller that died of one would ask for it again for ever.

const MIB = 1024 * 1024;
/** The rest is for the code, and for garbage that is not yet collected. */
const SHARE_OF_HEAP = 0.6;
const [TAB, LF, CR, SPACE, AMPERSAND, SLASH, LESS, EQUALS] = [9, 10, 13, 32, 38, 47, 60, 61];

/** The bytes of memory that a reader takes for each. */
export type Costs = Record<'byte' | 'element' | 'attribute' | 'reference' | 'forbiddenCharacter', number>;

/** The bytes that this process can give to what it polls. */
export function usableMemory(): number {
  return process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit * SHARE_OF_HEAP;
}

/** Nothing if there is memory enough to read a reply, beside the bytes that are `held` already. */
export function whyTooCostly(body: Buffer, costs: Costs, held = 0): string | undefined {
  if (body.length < MIB / 2) return undefined;
  const [cost, room] = [costOf(body, costs), usableMemory() - held];
  if (cost <= room) return undefined;
  const [needed, had] = [Math.ceil(cost / MIB), Math.floor(room / MIB)];
  return `reading the reply needs about ${needed} MiB of memory, and there is only ${had}`;
}

function costOf(body: Buffer, costs: Costs): number {
  const isUtf16 = body.subarray(0, 4).includes(0);
  let cost = body.length * costs.byte;
  for (let at = 0; at < body.length; at++) {
    const byte = body[at] as number;
    if (byte === LESS && body[at + 1] !== SLASH) cost += costs.element;
    else if (byte === EQUALS) cost += costs.attribute;
    // A carriage return is replaced, much as a reference is.
    else if (byte === AMPERSAND || byte === CR) cost += costs.reference;
    else if (byte < SPACE && byte !== LF && byte !== TAB && !isUtf16) cost += costs.forbiddenCharacter;
  }
  return cost;
}
