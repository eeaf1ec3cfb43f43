import { readFile } from 'node:fs/promises';
import { movedTo } from '../../lib/cap/lifetime.ts';
import type { Alert } from '../../lib/cap/model.ts';
import { formatReference } from '../../lib/cap/references.ts';
import { formatTime } from '../../lib/cap/time.ts';
import { offsetOfAbbreviation, zoneAbbreviation } from '../../lib/channels/nwem/zone.ts';
import { readAlert } from '../../lib/channels/profiles.ts';

export const DEMO_ZONE = 'America/Chicago';

/** A sample from events/, as if it had been sent just now, under an identifier that no earlier run has used. */
export async function currentSample(name: string, now: number, follows?: Alert): Promise<Alert> {
  const xml = await readFile(new URL(`../../events/${name}`, import.meta.url), 'utf8');
  // The samples are in summer time. EAS goes by an alert's offset and the others by the zone, so the two must agree.
  const offset = formatTime(now, offsetOfAbbreviation(zoneAbbreviation(DEMO_ZONE, now).abbreviation)).slice(-6);
  const { alert } = readAlert(xml.replaceAll('-05:00<', `${offset}<`));
  if (!alert) throw new Error(`the sample ${name} is not a usable alert`);
  const identifier = `${alert.identifier}-${now.toString(36).toUpperCase()}`;
  return { ...movedTo(alert, now), identifier, ...(follows && { references: formatReference(follows) }) };
}
