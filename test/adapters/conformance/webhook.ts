import { onTestFinished } from 'vitest';
import { HOOK_SECRET, startReceivers } from '../../support/receivers.ts';
import { URL_KEY, type StartFixture } from './fixture.ts';

const [TOKEN, PATH_KEY] = ['token-of-the-receiver', 'key-in-the-path'];

export const start: StartFixture = async () => {
  const receivers = await startReceivers();
  onTestFinished(receivers.close);
  return {
    target: receivers.url,
    settings: (origin) => ({
      url: `${origin}/out/${PATH_KEY}?key=${URL_KEY}`,
      secret: { env: 'HOOK_SECRET' },
      token: { env: 'TOKEN' },
    }),
    env: { TOKEN },
    secrets: [TOKEN, PATH_KEY, URL_KEY, HOOK_SECRET.replace('whsec_', '')],
    takenStatus: 204,
    refusal: (body) => ({ status: 422, contentType: 'text/plain', body }),
    trouble: (body) => ({ status: 500, contentType: 'text/plain', body }),
    taken: async () =>
      receivers.eventsAt('out').map(({ type }, index) => ({
        key: String(receivers.requestsTo('out')[index].headers['webhook-id']),
        isCancel: type.endsWith('.cancel'),
      })),
  };
};
