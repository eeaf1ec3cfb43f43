import { readFile } from 'node:fs/promises';
import { movedTo } from '../../lib/cap/lifetime.ts';
import type { Alert } from '../../lib/cap/model.ts';
import { formatReference } from '../../lib/cap/references.ts';
import { readAlert } from '../../lib/channels/profiles.ts';

/** A sample from events/, as if it had been sent just now, under an identifier that no earlier run has used. */
export async function currentSample(name: string, now: number, follows?: Alert): Promise<Alert> {
  const { alert } = readAlert(await readFile(new URL(`../../events/${name}`, import.meta.url)));
  if (!alert) throw new Error(`the sample ${name} is not a usable alert`);
  const identifier = `${alert.identifier}-${now.toString(36).toUpperCase()}`;
  return { ...movedTo(alert, now), identifier, ...(follows && { references: formatReference(follows) }) };
}
