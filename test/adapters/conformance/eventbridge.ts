import { onTestFinished, vi } from 'vitest';
import { startReceivers } from '../../support/receivers.ts';
import type { StartFixture } from './fixture.ts';

const [SECRET_KEY, SESSION_TOKEN] = ['dummy-secret-access-key', 'dummy/session+token=='];
const contentType = 'application/x-amz-json-1.1';

export const start: StartFixture = async () => {
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'local');
  vi.stubEnv('AWS_SECRET_ACCESS_KEY', SECRET_KEY);
  vi.stubEnv('AWS_SESSION_TOKEN', SESSION_TOKEN);
  const bus = await startReceivers();
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    await bus.close();
  });
  const taken = JSON.stringify({ FailedEntryCount: 0, Entries: [{ EventId: 'event-1' }] });
  bus.answer('', (response) => response.writeHead(200, { 'content-type': contentType }).end(taken));
  return {
    target: bus.url,
    settings: (endpoint) => ({ eventBus: 'partners', region: 'us-west-2', endpoint }),
    env: {},
    secrets: [SECRET_KEY, SESSION_TOKEN],
    takenStatus: 200,
    refusal: (message) => ({
      status: 400,
      contentType,
      body: JSON.stringify({ __type: 'ValidationException', message }),
    }),
    trouble: (message) => ({
      status: 500,
      contentType,
      body: JSON.stringify({ __type: 'InternalException', message }),
    }),
    taken: async () =>
      bus.requestsTo('').map(({ body }) => {
        const [{ Detail, DetailType }] = JSON.parse(body).Entries;
        return { key: JSON.parse(Detail).deliveryId, isCancel: DetailType === 'cap.cancel' };
      }),
  };
};
