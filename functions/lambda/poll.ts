import { pollHandler, type PollHandler } from '../poll.ts';
import { whenStarted } from './start.ts';

export const handler: PollHandler = whenStarted(({ gateway }) => pollHandler(gateway));
