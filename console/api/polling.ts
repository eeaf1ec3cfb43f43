// Loading what a view shows, keeping it current, and knowing when it no longer is.
import { useEffect, useRef, useState } from 'preact/hooks';
import { SECOND } from '../../lib/cap/time.ts';
import { Watched } from '../watched.ts';
import { now } from './clock.ts';
import { failureOf, type Failure } from './request.ts';

export const changesMade = new Watched(0);

/** For each thing on the page that could not be refreshed: when it last was, and why not since. */
export const staleness = new Watched<ReadonlyMap<symbol, { since: number; why: string }>>(new Map());

export interface Loaded<Value> {
  value: Value | undefined;
  /** Of the latest try. `value` is then from an earlier one. */
  failure: Failure | undefined;
  /** False while `value` and `failure` still belong to the subject before this one. */
  isCurrent: boolean;
  reload: () => void;
}

export interface LoadOptions<Value> {
  /** Seconds between tries. Without it, it loads once. */
  every?: number | ((value: Value | undefined) => number);
  /** Milliseconds to wait first, for a subject that changes with each keystroke. */
  delay?: number;
}

/** A slow answer is asked for less often, so that open consoles take a small share of a busy gateway. */
const REST_PER_WORK = 3;
const LONGEST_REST = 30 * SECOND;
/** Soon, so that the page does not go on saying that it is stale once the gateway is back. */
const AFTER_FAILURE = 3 * SECOND;

/** Starts again whenever `subject` changes. */
export function useLoaded<Value>(
  subject: string,
  load: () => Promise<Value>,
  { every, delay = 0 }: LoadOptions<Value> = {},
): Loaded<Value> {
  const [state, setState] = useState<{ subject?: string; value?: Value; failure?: Failure }>({});
  const reload = useRef<() => void>(() => undefined);
  const [name] = useState(() => Symbol());
  const loadedAt = useRef<number | undefined>(undefined);

  useEffect(() => {
    let timer: number | undefined;
    let latest = 0;
    const run = async (): Promise<void> => {
      clearTimeout(timer);
      const [turn, startedAt] = [++latest, performance.now()];
      const result: { value?: Value; failure?: Failure } = await load().then(
        (value) => ({ value }),
        (fault: unknown) => ({ failure: failureOf(fault) }),
      );
      if (turn !== latest) return;
      setState((before) => ({ value: before.value, ...result, subject }));
      if (every === undefined) return;

      if (!result.failure) loadedAt.current = now();
      markStale(name, loadedAt.current, result.failure);
      const rest = Math.min(REST_PER_WORK * (performance.now() - startedAt), LONGEST_REST);
      const seconds = typeof every === 'number' ? every : every(result.value);
      timer = window.setTimeout(start, result.failure ? AFTER_FAILURE : Math.max(seconds * SECOND, rest));
    };
    const start = (): void => void run();
    // Browsers slow the timers of a hidden tab to one a minute.
    const onShown = (): void => (document.hidden ? undefined : start());

    reload.current = start;
    timer = window.setTimeout(start, delay);
    const unwatch = every === undefined ? undefined : changesMade.watch(start);
    if (every !== undefined) document.addEventListener('visibilitychange', onShown);
    return () => {
      latest++;
      clearTimeout(timer);
      unwatch?.();
      document.removeEventListener('visibilitychange', onShown);
    };
  }, [subject]);
  useEffect(() => () => markStale(name), []);

  const { value, failure } = state;
  return { value, failure, isCurrent: state.subject === subject, reload: () => reload.current() };
}

function markStale(name: symbol, since?: number, failure?: Failure): void {
  const stale = new Map(staleness.value);
  if (failure && since !== undefined) stale.set(name, { since, why: failure.message });
  else if (!stale.delete(name)) return;
  staleness.set(stale);
}
