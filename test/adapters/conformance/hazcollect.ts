import { onTestFinished } from 'vitest';
import { startDmOpenSimulator } from '../../../local/simulators/dm-open/server.ts';
import { LOGIN } from '../../../local/simulators/dm-open/state.ts';
import { URL_KEY, type StartFixture } from './fixture.ts';
import { soapFixture } from './soap.ts';

export const start: StartFixture = async (now) => {
  const simulator = await startDmOpenSimulator({ now });
  onTestFinished(simulator.close);
  const basic = `${LOGIN.user}:${LOGIN.password}`;
  return {
    ...soapFixture(simulator.url),
    settings: (origin) => ({
      url: `${origin}/axis/services/NWEM?key=${URL_KEY}`,
      cogId: 1737,
      user: 'demo',
      password: { env: 'PASSWORD' },
      timeZone: 'America/Chicago',
      senderName: 'Example County EMA,Owensboro,KY',
    }),
    env: { PASSWORD: LOGIN.password },
    // The simulator's password is also its user's name, which is no secret, so it is looked for as part of the login.
    secrets: [URL_KEY, basic, Buffer.from(basic).toString('base64')],
    isSend: (body) => body.includes('postNWEM'),
  };
};
