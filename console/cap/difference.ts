export interface MarkedLine {
  mark: 'same' | 'removed' | 'added';
  text: string;
}

/** Past this the table would take too long to fill, and the whole middle is marked as replaced. */
const MOST_CELLS = 4_000_000;

/** Every line of both texts, in order, by their longest common subsequence. */
export function difference(before: string, after: string): MarkedLine[] {
  const [old, fresh] = [before.trimEnd().split('\n'), after.trimEnd().split('\n')];
  const shortest = Math.min(old.length, fresh.length);
  let [head, tail] = [0, 0];
  while (head < shortest && old[head] === fresh[head]) head++;
  while (head + tail < shortest && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
  return [
    ...marked('same', old.slice(0, head)),
    ...middle(old.slice(head, old.length - tail), fresh.slice(head, fresh.length - tail)),
    ...marked('same', old.slice(old.length - tail)),
  ];
}

const marked = (mark: MarkedLine['mark'], lines: string[]): MarkedLine[] => lines.map((text) => ({ mark, text }));

function middle(old: string[], fresh: string[]): MarkedLine[] {
  if (old.length * fresh.length > MOST_CELLS) return [...marked('removed', old), ...marked('added', fresh)];
  const width = fresh.length + 1;
  const table = new Uint16Array((old.length + 1) * width);
  const common = (i: number, j: number): number => table[i * width + j] ?? 0;
  for (let i = old.length - 1; i >= 0; i--) {
    for (let j = fresh.length - 1; j >= 0; j--) {
      table[i * width + j] =
        old[i] === fresh[j] ? common(i + 1, j + 1) + 1 : Math.max(common(i + 1, j), common(i, j + 1));
    }
  }
  const lines: MarkedLine[] = [];
  let [i, j] = [0, 0];
  while (i < old.length && j < fresh.length) {
    const mark = old[i] === fresh[j] ? 'same' : common(i + 1, j) >= common(i, j + 1) ? 'removed' : 'added';
    lines.push({ mark, text: (mark === 'added' ? fresh[j] : old[i]) ?? '' });
    if (mark !== 'added') i++;
    if (mark !== 'removed') j++;
  }
  return [...lines, ...marked('removed', old.slice(i)), ...marked('added', fresh.slice(j))];
}
