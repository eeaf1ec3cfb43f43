import { expect, test } from 'vitest';
import { createDestination } from '../../lib/adapters/registry.ts';
import { destinationSchema } from '../../lib/adapters/schemas.ts';
import { matchAlert } from '../../lib/gateway/routing/filter.ts';
import { anAlert, anArea, pair, type AlertOptions } from '../support/alerts.ts';
import { hook, startRig } from '../support/rig.ts';

async function matchOf(match: object, options: AlertOptions) {
  const settings = destinationSchema.parse(hook({ url: 'https://hook.example', secret: { env: 'S' }, match }));
  return matchAlert(await createDestination(settings, async () => ''), anAlert(options), {
    kind: 'client',
    name: 'eoc',
  });
}
const inCounties = (...codes: string[]) => ({ info: { area: [anArea(...codes)] } });
const same = (...codes: string[]) => ({ areas: { same: codes } });

test.for<[object, AlertOptions, boolean]>([
  [{}, { status: 'Exercise' }, true],
  [{ status: ['Actual'] }, { status: 'Exercise' }, false],
  [{ events: ['cem', 'evi'] }, {}, true],
  [{ events: ['CEM'] }, {}, false],
  [{ events: ['EVI'] }, { info: { eventCode: [pair('SAME', 'SPW')] } }, false],
  [{ events: ['CEM'] }, { info: [{}, { eventCode: [pair('SAME', 'CEM')] }] }, true],
  [{ categories: ['Fire', 'CBRNE'] }, {}, true],
  [{ categories: ['Met'] }, {}, false],
  [{ minSeverity: 'Severe' }, { info: { severity: 'Severe' } }, true],
  [{ minSeverity: 'Severe' }, { info: { severity: 'Moderate' } }, false],
  [{ minSeverity: 'Minor' }, { info: { severity: 'Unknown' } }, false],
  [{ senders: ['alerts@ema.example'] }, {}, true],
  [{ senders: ['other@ema.example'] }, {}, false],
  [{ from: ['eoc'] }, {}, true],
  [{ from: ['state'] }, {}, false],
  [same('042003'), inCounties('042000'), true],
  [same('042000'), inCounties('042003'), true],
  [same('042003'), inCounties('000000'), true],
  [same('000000'), inCounties('042003'), true],
  [same('042003'), inCounties('542003'), true],
  [same('542003'), inCounties('042003'), true],
  [same('042003'), inCounties('042005', '021003'), false],
  [same('042003'), { info: { area: [anArea('021059'), anArea('042003')] } }, true],
  [{ events: ['EVI'], minSeverity: 'Extreme', ...same('021059') }, {}, true],
])('match %j, alert %j: %s', async ([match, options, matches]) => {
  expect((await matchOf(match, options)).matches).toBe(matches);
});

test('every key that is given must match, and those that do not are named', async () => {
  expect(await matchOf({ events: ['EVI'], categories: ['Met'], ...same('042003') }, {})).toEqual({
    matches: false,
    reason: { code: 'no-match', keys: ['categories', 'areas'] },
  });
});

test('an alert whose place has no SAME code is let through, and its delivery says so', async () => {
  const rig = await startRig({ destinations: [hook({ match: same('042003') })] });
  const alert = anAlert(inCounties());
  await rig.relay(alert);
  const reason = expect.stringContaining('could not rule it out');
  expect(await rig.delivery(alert)).toMatchObject({ state: 'delivered', reason });
});
