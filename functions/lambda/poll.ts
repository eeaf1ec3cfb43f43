import { pollHandler, type PollHandler } from '../poll.ts';
import { start } from './start.ts';

const { gateway } = await start();

export const handler: PollHandler = pollHandler(gateway);
