import { expect, onTestFinished, test, vi } from 'vitest';
import { destinationSchema } from '../../lib/adapters/schemas.ts';
import { writeAlert } from '../../lib/index.ts';
import { COG, LOGON } from '../adapters/ipaws/parts.ts';
import { aCancel, anAlert, anArea, anUpdate, pair, xmlOf } from '../support/alerts.ts';
import { startSite } from '../support/feeds.ts';
import { hook, radio, startRig } from '../support/rig.ts';
import { ENGINE_FAULT, mutants } from './mutate.ts';
import { wrappersOf } from './samples.ts';

// prettier-ignore
const WORDS = [
  'Test', 'Exercise', 'Update', 'Cancel', 'Ack', 'Private', 'es-US', 'Past', 'AllClear', 'SAME', 'UGC', 'FIPS', 'RWT', 'EAN',
  'CAE', 'CMAMtext', 'CMAMlongtext', 'WEAHandling', 'BLOCKCHANNEL', 'EASText', 'VTEC', 'timezone', 'EAS Broadcast Content',
];

/** Nothing is delivered, so no destination is called. */
async function startWithEveryKind() {
  vi.stubEnv('AWS_ACCESS_KEY_ID', 'local').stubEnv('AWS_SECRET_ACCESS_KEY', 'local');
  onTestFinished(() => void vi.unstubAllEnvs());
  const { url } = await startSite();
  const [mode, timeZone] = ['live', 'America/Chicago'];
  const login = { cogId: 1737, user: 'demo', password: { env: 'PASSWORD' } };
  const signer = { ...LOGON, certificate: { env: 'CERTIFICATE' }, privateKey: { env: 'PRIVATE_KEY' } };
  const destinations = [
    hook(),
    radio(),
    { name: 'phones', type: 'wea', mode, timeZone },
    { name: 'nws', type: 'hazcollect', mode, url, ...login, timeZone, senderName: 'Example County EMA,Owensboro,KY' },
    { name: 'fema', type: 'ipaws', mode, url, ...signer },
    { name: 'bus', type: 'eventbridge', eventBus: 'alerts', region: 'us-east-1', endpoint: url },
  ];
  expect(destinations).toHaveLength(destinationSchema.options.length);
  return startRig({
    destinations,
    env: { PASSWORD: 'demo', CERTIFICATE: COG.certificate, PRIVATE_KEY: COG.privateKey },
  });
}

const first = anAlert({ identifier: 'FIRST' });

function alerts(identifier: string): { xml: string }[] {
  const rich = {
    effective: first.sent,
    onset: first.sent,
    parameter: [pair('EAS-ORG', 'CIV'), pair('CMAMtext', 'Leave now'), pair('WEAHandling', 'Imminent Threat')],
    resource: [{ resourceDesc: 'EAS Broadcast Content', mimeType: 'audio/x-ipaws-audio-wav', derefUri: 'UklGRg==' }],
    area: [{ ...anArea('021059'), circle: ['37.77,-87.11 2'] }],
  };
  return [
    xmlOf(anAlert({ identifier })),
    xmlOf(anAlert({ identifier, info: [rich, { language: 'es-US', headline: 'Váyase ya' }] })),
    writeAlert(anUpdate(first, { identifier, info: rich }), '1.1').xml,
    xmlOf(aCancel(first, { identifier })),
  ].map((xml) => ({ xml }));
}

test.each([
  ['/v1/preview', 200, 120],
  ['/v1/alerts', 202, 40],
])('%s takes or refuses a damaged alert, with every kind of destination', async (path, taken, count) => {
  const rig = await startWithEveryKind();
  expect((await rig.post(first)).status).toBe(202);
  const statuses = new Set<number>();
  let posts = 0;
  for (const { bytes, label } of [
    ...mutants(alerts('SERIAL'), { count, gentle: true, words: WORDS }),
    ...mutants([...alerts('SERIAL'), ...wrappersOf(alerts('SERIAL')[0].xml)], { count: count / 2 }),
  ]) {
    // Each is a new alert, or nearly all would end as conflicts.
    const body = Buffer.from(bytes.toString('latin1').replace('SERIAL', `N${posts++}`), 'latin1');
    const reply = await rig.request('POST', path, { body });
    const logs = rig.logs.splice(0);
    const said = reply.bytes.toString() + JSON.stringify(logs);
    expect([200, 202, 400, 409, 422], `${said}\n${label}`).toContain(reply.status);
    expect(said, label).not.toMatch(ENGINE_FAULT);
    expect(logs, label).not.toContainEqual(expect.objectContaining({ level: 'error' }));
    statuses.add(reply.status);
  }
  expect([...statuses]).toEqual(expect.arrayContaining([taken, 400, 422]));
});
