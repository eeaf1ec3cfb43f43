import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that lives outside any component, and that components follow with `useWatched`. */
export class Watched<Value> {
  private readonly watchers = new Set<() => void>();
  value: Value;

  constructor(value: Value) {
    this.value = value;
  }

  set(value: Value): void {
    this.value = value;
    for (const watcher of [...this.watchers]) watcher();
  }

  /** Gives the function that stops watching. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  }
}

export function useWatched<Value>(watched: Watched<Value>): Value {
  const [, setSeen] = useState(watched.value);
  useLayoutEffect(() => {
    const follow = (): void => setSeen(watched.value);
    follow();
    return watched.watch(follow);
  }, [watched]);
  return watched.value;
}
