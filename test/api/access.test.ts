import { expect, test } from 'vitest';
import { ROUTES } from '../../lib/api/routes/all.ts';
import { anAlert } from '../support/alerts.ts';
import { idOf, keyOf, startRig } from '../support/rig.ts';

const ROLES = ['post', 'read', 'operate'];
const NEEDS = {
  'POST /v1/alerts': 'post',
  'POST /v1/preview': 'post',
  'POST /v1/validate': 'any',
  'GET /v1/alerts': 'read',
  'GET /v1/alerts/{id}': 'read',
  'GET /v1/alerts/{id}/cap': 'read',
  'GET /v1/alerts/{id}/deliveries/{destination}': 'read',
  'POST /v1/alerts/{id}/deliveries/{destination}/release': 'operate',
  'POST /v1/alerts/{id}/deliveries/{destination}/retry': 'operate',
  'POST /v1/alerts/{id}/deliveries/{destination}/discard': 'operate',
  'GET /v1/feed.atom': 'read',
  'GET /v1/feed.geojson': 'read',
  'GET /v1/destinations': 'read',
  'GET /v1/destinations/{destination}/directory': 'read',
  'GET /v1/sources': 'read',
  'GET /v1/sources/{source}/set-aside/{id}': 'read',
  'POST /v1/sources/{source}/backfill': 'operate',
  'POST /v1/sources/{source}/set-aside/{id}/seen': 'operate',
  'GET /v1/client': 'any',
  'GET /v1/health': 'none',
  'GET /openapi.json': 'none',
};

test('every route lets in the clients that have its role, and no others', async () => {
  const rig = await startRig({ clients: ROLES.map((role) => ({ name: role, roles: [role] })) });
  expect(ROUTES.map(({ method, path }) => `${method} ${path}`).sort()).toEqual(Object.keys(NEEDS).sort());
  for (const [route, role] of Object.entries(NEEDS)) {
    const [method, path] = route.split(' ');
    const refusals = [];
    for (const as of [...ROLES, 'stranger']) {
      const { status } = await rig.request(method, path, { as });
      refusals.push([401, 403].includes(status) ? status : 'let in');
    }
    const expected = ROLES.map((each) => ([each, 'any', 'none'].includes(role) ? 'let in' : 403));
    expect([route, ...refusals]).toEqual([route, ...expected, role === 'none' ? 'let in' : 401]);
  }
});

test('with publicFeed, the feeds and the CAP of a listed alert need no key, and every other route still does', async () => {
  const rig = await startRig({ settings: { publicFeed: true } });
  const alert = anAlert();
  await rig.relay(alert);
  const { paths } = await rig.get('/openapi.json');
  const [open, documented] = [[], []] as string[][];
  for (const [route, role] of Object.entries(NEEDS)) {
    const [method, path] = route.split(' ');
    const address = path.replace('{id}', idOf(alert)).replace('{destination}', 'hook');
    if (role !== 'none' && (await fetch(rig.url + address, { method })).status !== 401) open.push(path);
    if (paths[path][method.toLowerCase()].security.length === 2) documented.push(path);
  }
  expect(open).toEqual(['/v1/alerts/{id}/cap', '/v1/feed.atom', '/v1/feed.geojson']);
  expect(documented).toEqual(open);
});

test.for(['', 'Bearer', `Basic ${keyOf('eoc')}`, `Bearer ${keyOf('eo')}`, `Bearer ${keyOf('eoc')}x`])(
  'Authorization %j gets 401, and stores nothing',
  async (authorization) => {
    const rig = await startRig();
    const reply = await rig.request('POST', '/v1/alerts', { body: anAlert(), headers: { authorization } });
    expect([reply.status, reply.headers.get('www-authenticate'), await rig.items()]).toEqual([401, 'Bearer', []]);
  },
);

test('a client may have two keys while one replaces the other', async () => {
  const env = { OLD: keyOf('old'), NEW: keyOf('new') };
  const rig = await startRig({ clients: [{ name: 'city', key: [{ env: 'OLD' }, { env: 'NEW' }] }], env });
  for (const as of ['old', 'new']) {
    const alert = anAlert();
    await rig.post(alert, as);
    expect((await rig.alert(alert)).from).toBe('city');
  }
});

test('two clients with one key are refused at the start', async () => {
  await expect(startRig({ clients: [{ name: 'city', key: { env: 'eoc' } }] })).rejects.toThrow('same as that of eoc');
});

test('a client posts and previews only as its own senders', async () => {
  const rig = await startRig({ clients: [{ name: 'city', senders: ['alerts@city.example'] }] });
  for (const path of ['/v1/alerts', '/v1/preview']) {
    const { status, body } = await rig.request('POST', path, { as: 'city', body: anAlert() });
    expect([status, body.detail]).toEqual([403, 'city may not post as the sender "alerts@ema.example"']);
  }
  expect(await rig.items()).toEqual([]);
  expect((await rig.post(anAlert({ sender: 'alerts@city.example' }), 'city')).status).toBe(202);
});
