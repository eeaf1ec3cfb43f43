// A reply takes some 15 times its size to read, or far more. A poller that died of one would ask for it again for ever.
import { SoapError } from './error.ts';

const MIB = 1024 * 1024;
/** The rest is for the code, and for garbage that is not yet collected. */
const SHARE_OF_HEAP = 0.6;
/** Bytes of memory, as measured on Node 20. */
const COST = { byte: 6, element: 250, attribute: 250, reference: 60, forbiddenCharacter: 250 };
const [TAB, LF, CR, SPACE, AMPERSAND, SLASH, LESS, EQUALS] = [9, 10, 13, 32, 38, 47, 60, 61];

/** Throws a SoapError for a reply that this process has not the memory to read. */
export function checkMemoryFor(body: Buffer): void {
  if (body.length < MIB / 2) return;
  const room = process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit * SHARE_OF_HEAP;
  const cost = costOf(body);
  if (cost <= room) return;
  const [needed, had] = [Math.ceil(cost / MIB), Math.floor(room / MIB)];
  throw new SoapError('too-large', `reading the reply needs about ${needed} MiB of memory, and there is only ${had}`);
}

function costOf(body: Buffer): number {
  const isUtf16 = body.subarray(0, 4).includes(0);
  let cost = body.length * COST.byte;
  for (let at = 0; at < body.length; at++) {
    const byte = body[at] as number;
    if (byte === LESS && body[at + 1] !== SLASH) cost += COST.element;
    else if (byte === EQUALS) cost += COST.attribute;
    // A carriage return is replaced, much as a reference is.
    else if (byte === AMPERSAND || byte === CR) cost += COST.reference;
    else if (byte < SPACE && byte !== LF && byte !== TAB && !isUtf16) cost += COST.forbiddenCharacter;
  }
  return cost;
}
