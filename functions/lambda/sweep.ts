import { sweepHandler, type SweepHandler } from '../sweep.ts';
import { start } from './start.ts';

const { gateway } = await start();

export const handler: SweepHandler = sweepHandler(gateway);
