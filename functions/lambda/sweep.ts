import { sweepHandler, type SweepHandler } from '../sweep.ts';
import { start } from './start.ts';

export const handler: SweepHandler = sweepHandler(start().gateway);
