import { pollHandler, type PollHandler } from '../poll.ts';
import { start } from './start.ts';

export const handler: PollHandler = pollHandler(start().gateway);
