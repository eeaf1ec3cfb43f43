// The console's rules that need no browser.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cautionsFor, type Subject } from '../../console/alert/cautions.ts';
import type { Outlet } from '../../console/api/calls.ts';
import { difference } from '../../console/cap/difference.ts';
import { laidOutAlike } from '../../console/cap/payload.ts';
import { whereOf } from '../../console/cap/places.ts';
import { blankDraft, DURATIONS, startingPointFor, type Draft } from '../../console/compose/draft.ts';
import { draftFrom, leftBehind } from '../../console/compose/following.ts';
import { toAlert } from '../../console/compose/to-alert.ts';
import { reachOf } from '../../console/reach.ts';
import { createDestination } from '../../lib/adapters/registry.ts';
import { capabilitiesView } from '../../lib/api/routes/health.ts';
import type { Alert, Status } from '../../lib/cap/model.ts';
import { parameterValues } from '../../lib/cap/named-values.ts';
import { HOUR, MINUTE } from '../../lib/cap/time.ts';
import { NWEM_EVENTS } from '../../lib/channels/nwem/events.ts';
import { renderNwem } from '../../lib/channels/nwem/render.ts';
import { readAlert } from '../../lib/index.ts';
import { startSurroundings } from '../../local/demo/surroundings.ts';
import { anAlert, anArea, findingsOf, pair, referencing, xmlOf } from '../support/alerts.ts';

import { corpus, needData } from '../support/outside.ts';

const NOW = Date.now();
const WORDS = { headline: 'Leave now', description: 'A dam may fail.', instruction: 'Go uphill.', short: '', long: '' };

function composed(changes: Partial<Draft> = {}) {
  const draft: Draft = {
    ...blankDraft('alerts@ema.example', 'Example County EMA'),
    ...startingPointFor(changes.event ?? 'EVI'),
    status: 'Actual',
    places: ['021059', '021101'],
    wording: {
      'en-US': WORDS,
      'es-US': { ...WORDS, headline: 'Salga ahora', description: 'Una presa puede fallar.', instruction: 'Suba.' },
    },
    ...changes,
  };
  return readAlert(xmlOf(toAlert(draft, { author: 'desk' }, NOW))).alert!;
}

const updated = (earlier: Alert, changes: Partial<Draft> = {}) =>
  toAlert({ ...draftFrom(earlier, NOW), ...changes }, { author: 'desk', follows: { msgType: 'Update', earlier } }, NOW);

describe('a composed alert', () => {
  test.for(['cap', 'eas', 'ipaws', 'wea'] as const)('has no finding under the profile %s', (profile) => {
    expect(findingsOf(composed(), profile)).toEqual([]);
    expect(findingsOf(composed({ languages: ['en-US', 'es-US'] }), profile)).toEqual([]);
  });

  test('suits IPAWS, EAS and HazCollect, whatever its event', () => {
    for (const event of NWEM_EVENTS.keys()) {
      const alert = composed({ event });
      const faults = [...findingsOf(alert, 'ipaws'), ...findingsOf(alert, 'eas')].filter(
        (each) => !/^warning/.test(each),
      );
      expect([event, faults, renderNwem(alert).outcome]).toEqual([event, [], 'accepted']);
    }
  });

  test('lasts only as long as HazCollect allows, so no expiry is rounded', () => {
    expect(DURATIONS).toEqual([15, 30, 45, 60, 75, 90, 105, 120, 150, 180, 210, 240, 270, 300, 330, 360]);
    const codes = DURATIONS.flatMap((minutes) => renderNwem(composed({ minutes })).changes.map(({ code }) => code));
    expect(codes.filter((code) => /expires|effective/.test(code))).toEqual([]);
  });
});

describe('an Update', () => {
  test('keeps the status, scope, drawn area and blocks of what it replaces', () => {
    const info = { parameter: [pair('BLOCKCHANNEL', 'CMAS'), pair('EAS-ORG', 'WXR')] };
    const earlier = anAlert({ status: 'Exercise', scope: 'Restricted', restriction: 'Responders', info });
    const update = updated(earlier);
    expect(update).toMatchObject({ status: 'Exercise', scope: 'Restricted', restriction: 'Responders' });
    expect(update.references).toBe(referencing(earlier));
    expect(update.info[0].area).toEqual(earlier.info[0].area);
    expect(update.info[0].parameter).toEqual(expect.arrayContaining(info.parameter));
    expect(leftBehind(earlier, NOW)).toEqual([]);
  });

  test('builds the phone texts anew, unless somebody wrote them', () => {
    const wording = { 'en-US': { ...WORDS, short: 'Dam failing. Go uphill.' }, 'es-US': WORDS };
    const earlier = composed({ wording });
    const kept = draftFrom(earlier, NOW).wording;
    expect(kept['en-US']).toMatchObject({ short: 'Dam failing. Go uphill.', long: '' });
    const [info] = updated(earlier, {
      wording: { ...kept, 'en-US': { ...kept['en-US'], instruction: 'Go north.' } },
    }).info;
    expect(parameterValues(info, 'CMAMlongtext')).toEqual([expect.stringContaining('Go north.')]);
  });

  test('names whatever it cannot carry over', () => {
    const first = {
      parameter: [pair('EASText', 'The old words')],
      resource: [{ resourceDesc: 'Route map' }],
      area: [{ ...anArea('021059'), geocode: [pair('SAME', '021059'), pair('ZIP', '42301')] }],
    };
    const earlier = anAlert({ lasts: 600, info: [first, { language: 'fr-CA', headline: 'Partez' }] });
    expect(leftBehind(earlier, NOW)).toEqual([
      'other texts: Partez (fr-CA)',
      'attachments: Route map',
      'parameters: EASText',
      'geocodes: 42301',
      expect.stringContaining('more than six hours away'),
    ]);
  });
});

/** What GET /v1/destinations says of one destination of each type. */
async function capabilitiesByType() {
  const { config, readSecret, close } = await startSurroundings(() => undefined);
  await close();
  const destinations = await Promise.all(config.destinations.map((each) => createDestination(each, readSecret)));
  return Object.fromEntries(destinations.map((each) => [each.type, capabilitiesView(each)]));
}
const CAPABILITIES = await capabilitiesByType();

describe('whether the public is reached', () => {
  const isPublic = (outlet: object | undefined, status: Status, event = 'EVI') =>
    reachOf(outlet as Outlet, { status, scope: 'Public', eventCodes: [event] }, NOW).isPublic;
  const hazcollect = (serverMode: string, age = MINUTE) => ({
    capabilities: CAPABILITIES.hazcollect,
    directory: { serverMode, checkedAt: new Date(NOW - age).toISOString() },
  });

  test.for([
    ['Active', 'Actual', true],
    ['Active', 'Exercise', true],
    ['Active', 'Test', false],
    ['Test', 'Test', true],
    ['Test', 'System', false],
    ['Training', 'Test', false],
    ['Training', 'Exercise', true],
  ] as const)('with HazCollect last seen in %s mode, a message of status %s: %s', ([mode, status, expected]) => {
    expect(isPublic(hazcollect(mode), status)).toBe(expected);
  });

  test('is assumed wherever it is not known', () => {
    const unknowns = [hazcollect('Active', HOUR), { capabilities: CAPABILITIES.hazcollect }, undefined];
    expect(unknowns.map((outlet) => isPublic(outlet, 'Test'))).toEqual([true, true, true]);
  });

  test('is denied for a partner, a dry run, and the event that HazCollect keeps back', () => {
    expect(isPublic({ capabilities: CAPABILITIES.webhook }, 'Actual')).toBe(false);
    expect(isPublic({ capabilities: CAPABILITIES.eas, mode: 'dry-run' }, 'Actual')).toBe(false);
    expect(isPublic(hazcollect('Active'), 'Actual', 'NMN')).toBe(false);
  });

  test('through IPAWS, is denied only for a message that is not Public', () => {
    const through = (scope: string) =>
      reachOf({ capabilities: CAPABILITIES.ipaws } as Outlet, { status: 'Actual', scope, eventCodes: ['EVI'] }, NOW);
    expect(through('Public')).toEqual({ isPublic: true, whom: expect.stringContaining('phones') });
    expect(through('Private')).toEqual({ isPublic: false, whom: expect.stringContaining('agencies') });
  });
});

test('an area with no code is named beside those that have one', () => {
  const riverfront = { ...anArea(), areaDesc: 'The riverfront', circle: ['37.84,-87.59 1'] };
  expect(whereOf([anArea('021059'), riverfront])).toMatch(/^Daviess, KY; The riverfront/);
});

test.for([
  ['discard', 'Alert', 'unconfirmed', 'eas', /^out may have this already. Discarding it does not take it back.$/],
  ['discard', 'Alert', 'held', 'eas', /does not send this.*public feeds/],
  ['discard', 'Cancel', 'pending', 'eas', /does not send this.*still stands/],
  ['discard', 'Alert', 'delivered', 'eas', /^$/],
  ['retry', 'Update', 'delivered', 'eas', /get it twice/],
  ['retry', 'Alert', 'delivered', 'hazcollect', /only once/],
] as const)(
  'before a %s of an Actual %s that is %s at %s, the operator is told %s',
  ([action, msgType, state, type, words]) => {
    const subject = { alert: { status: 'Actual', msgType }, delivery: { destination: 'out', state } } as Subject;
    expect(cautionsFor(action, subject, CAPABILITIES[type]).join(' ')).toMatch(words);
  },
);

test('the marked lines give back both documents', () => {
  const text = fc.array(fc.constantFrom('a', 'b', 'c'), { minLength: 1 }).map((lines) => lines.join('\n'));
  fc.assert(
    fc.property(text, text, (before, after) => {
      const without = (mark: string) =>
        difference(before, after).flatMap((line) => (line.mark === mark ? [] : line.text));
      expect([without('added').join('\n'), without('removed').join('\n')]).toEqual([before, after]);
    }),
  );
  expect(
    difference('a\nb\nc\nd', 'x\nb\nc\ny')
      .map(({ mark }) => mark[0])
      .join(''),
  ).toBe('rassra');
});

test('every real alert can be compared with its copy, and started as a usable Update', (context) => {
  needData(context);
  const alerts = corpus().flatMap(({ name, bytes }) => {
    const { alert } = readAlert(bytes);
    return alert ? { name, alert } : [];
  });
  expect(alerts.length).toBeGreaterThan(100);
  const faulty = alerts.filter(({ alert }) => {
    const [before, after] = laidOutAlike(alert, xmlOf(alert));
    return before !== after || (alert.info.length > 0 && !readAlert(xmlOf(updated(alert))).usable);
  });
  expect(faulty.map(({ name }) => name)).toEqual([]);
});
