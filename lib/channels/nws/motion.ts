import { repairTime } from '../../cap/time.ts';
import { pointsOf } from '../wea/limits.ts';

/** The name of 2013, and today's. */
export const MOTION_PARAMETERS = ['stormMotionDescription', 'eventMotionDescription'];

/** `2026-04-12T19:02:00-00:00...storm...245DEG...30KT...37.7,-87.3` */
export interface StormMotion {
  /** When it was at `points`, as a CAP time. */
  time: string;
  /** What moves, such as `storm`. */
  subject?: string;
  /** The direction that it comes from, clockwise from north. */
  fromDegrees: number;
  knots: number;
  /** One for a single storm, and several for a line. */
  points: { latitude: number; longitude: number }[];
}

const MOTION = /^(\S{1,40}?)\.{3}(?:([a-z ]{1,40})\.{3})?(\d{1,3}) ?DEG\.{3}(\d{1,3}) ?KT\.{3}(.+)$/is;

export function parseStormMotion(text: string): StormMotion | undefined {
  const [, when = '', subject, degrees, knots, where = ''] = MOTION.exec(text) ?? [];
  const repair = repairTime(when);
  const points = pointsOf(where).map(([latitude, longitude]) => ({ latitude, longitude }));
  const isOnEarth = points.every(({ latitude, longitude }) => Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180);
  if (!('time' in repair) || points.length === 0 || !isOnEarth || Number(degrees) > 360) return undefined;
  return { time: repair.time, ...(subject && { subject }), fromDegrees: Number(degrees), knots: Number(knots), points };
}
