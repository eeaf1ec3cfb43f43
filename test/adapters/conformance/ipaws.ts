import { onTestFinished } from 'vitest';
import { startIpawsSimulator } from '../../../local/simulators/ipaws/server.ts';
import { COG, LOGON, PATH } from '../ipaws/parts.ts';
import { URL_KEY, type StartFixture } from './fixture.ts';
import { soapFixture } from './soap.ts';

export const start: StartFixture = async (now) => {
  const simulator = await startIpawsSimulator({ now });
  onTestFinished(simulator.close);
  return {
    ...soapFixture(simulator.url),
    settings: (origin) => ({
      url: `${origin}${PATH}?key=${URL_KEY}`,
      ...LOGON,
      certificate: { env: 'CRT' },
      privateKey: { env: 'KEY' },
    }),
    env: { CRT: COG.certificate, KEY: COG.privateKey },
    secrets: [URL_KEY, COG.privateKey.split('\n')[2]],
    isSend: (body) => body.includes('postCAPRequestTypeDef'),
  };
};
