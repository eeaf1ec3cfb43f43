import type { Alert, Info } from './model.ts';
import { DAY, formatTime, instantOf, offsetMinutesOf, SECOND } from './time.ts';

const DEFAULT_LIFETIME = DAY;

/**
 * When the last of an alert's infos expires; 24 hours after `sent` for one that does not say.
 * An info that expires by the time it is sent was never in force, even if both times are still to come: that gives 0.
 */
export function expiryOf(alert: Alert): number {
  const sent = instantOf(alert.sent);
  const ends = alert.info.map(({ expires }) => (expires === undefined ? sent + DEFAULT_LIFETIME : instantOf(expires)));
  if (ends.length === 0) return sent + DEFAULT_LIFETIME;
  const last = ends.reduce((a, b) => Math.max(a, b));
  return last > sent ? last : 0;
}

/** The same alert as if it had been sent at `now`, for samples and demonstrations. References are left as they are. */
export function movedTo(alert: Alert, now: number): Alert {
  const shift = Math.floor(now / SECOND) * SECOND - instantOf(alert.sent);
  const move = (time: string): string => formatTime(instantOf(time) + shift, offsetMinutesOf(time));
  const moveInfo = (info: Info): Info => {
    const moved = { ...info };
    for (const name of ['effective', 'onset', 'expires'] as const) {
      const time = info[name];
      if (time !== undefined) moved[name] = move(time);
    }
    return moved;
  };
  return { ...alert, sent: move(alert.sent), info: alert.info.map(moveInfo) };
}
