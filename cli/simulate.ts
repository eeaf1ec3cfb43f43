import { SERVICE_PATH as DM_OPEN_PATH } from '../lib/adapters/dm-open/service.ts';
import { SERVICE_PATH as IPAWS_PATH } from '../lib/adapters/ipaws/service.ts';
import { describeIpawsPost, describeNwem } from '../local/demo/describe.ts';
import { startDmOpenSimulator } from '../local/simulators/dm-open/server.ts';
import { LOGIN } from '../local/simulators/dm-open/state.ts';
import { startIpawsSimulator } from '../local/simulators/ipaws/server.ts';
import { EXIT, print, printReceived, untilInterrupted, type Exit } from './terminal.ts';

const SIMULATORS = {
  'dm-open': {
    title: 'DM-OPEN',
    start: (port: number) =>
      startDmOpenSimulator({ port, onPost: (post) => printReceived('HazCollect', describeNwem(post)) }),
    advice: `The service is at ${DM_OPEN_PATH}. Log in as ${LOGIN.user}, with the password ${LOGIN.password}.`,
  },
  ipaws: {
    title: 'IPAWS',
    start: (port: number) =>
      startIpawsSimulator({ port, onPost: (post) => printReceived('IPAWS', describeIpawsPost(post)) }),
    advice: `The service is at ${IPAWS_PATH}. Log on with any certificate whose common name holds your COG's id.`,
  },
};
export type System = keyof typeof SIMULATORS;

export async function simulate(system: System, { port }: { port: number }): Promise<Exit> {
  const interrupted = untilInterrupted();
  const { title, start, advice } = SIMULATORS[system];
  const { url, close } = await start(port);
  print(`The ${title} simulator is ready at ${url}`, advice);
  await interrupted;
  await close();
  return EXIT.ok;
}
