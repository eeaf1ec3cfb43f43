import { sweepHandler, type SweepHandler } from '../sweep.ts';
import { whenStarted } from './start.ts';

export const handler: SweepHandler = whenStarted(({ gateway }) => sweepHandler(gateway));
