import { setTimeout as sleep } from 'node:timers/promises';
import type { Shape } from '../lib/api/shapes.ts';
import type { BackfillBy } from '../lib/gateway/source.ts';
import { call, type Remote } from './remote.ts';
import { EXIT, Failure, print, type Exit } from './terminal.ts';

export interface PollOptions extends Remote {
  since: string;
  by: BackfillBy;
  /** Seconds. */
  timeout: number;
}

export async function poll(source: string, options: PollOptions): Promise<Exit> {
  const { since, by, timeout } = options;
  const path = `/v1/sources/${encodeURIComponent(source)}/backfill?${new URLSearchParams({ since, by }).toString()}`;
  let backfill = await call<'Backfill'>(options, 'POST', path);
  print(`reading what was ${by} since ${backfill.since} from ${source}...`);

  const deadline = Date.now() + timeout * 1000;
  while (backfill.finishedAt === undefined) {
    if (Date.now() >= deadline)
      throw new Failure(EXIT.refused, `it is not done after ${timeout} s, and goes on; capgw status shows how far`);
    await sleep(500);
    const { sources } = await call<'SourceList'>(options, 'GET', '/v1/sources');
    const latest = sources.find(({ name }) => name === source)?.backfill;
    if (latest?.id !== backfill.id) throw new Failure(EXIT.refused, 'another backfill has taken its place');
    backfill = latest;
  }
  print(tallyLine(backfill));
  if (backfill.lastError !== undefined) throw new Failure(EXIT.refused, `${source}: ${backfill.lastError}`);
  return backfill.setAside > 0 ? EXIT.refused : EXIT.ok;
}

export function tallyLine({ accepted, duplicates, setAside }: Shape<'Backfill'>): string {
  return `${accepted} accepted, ${duplicates} stored already, ${setAside} set aside`;
}
