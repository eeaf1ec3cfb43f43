import { SERVICE_PATH } from '../lib/adapters/dm-open/service.ts';
import { describePost } from '../local/demo/describe.ts';
import { startDmOpenSimulator } from '../local/simulators/dm-open/server.ts';
import { LOGIN } from '../local/simulators/dm-open/state.ts';
import { EXIT, print, printReceived, untilInterrupted, type Exit } from './terminal.ts';

export async function simulate(_system: 'dm-open', { port }: { port: number }): Promise<Exit> {
  const interrupted = untilInterrupted();
  const { url, close } = await startDmOpenSimulator({
    port,
    onPost: (post) => printReceived('HazCollect', describePost(post)),
  });
  print(
    `The DM-OPEN simulator is ready at ${url}`,
    `The service is at ${SERVICE_PATH}. Log in as ${LOGIN.user}, with the password ${LOGIN.password}.`,
  );
  await interrupted;
  await close();
  return EXIT.ok;
}
