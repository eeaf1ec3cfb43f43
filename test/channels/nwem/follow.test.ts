import { expect, test } from 'vitest';
import type { Alert } from '../../../lib/cap/model.ts';
import { followEarlier } from '../../../lib/channels/nwem/follow.ts';
import { aCancel, anAlert, anArea, anUpdate, pair, referencing, type AlertOptions } from '../../support/alerts.ts';
import { adapted, anNwem, areaOf, refusal, SENT, sentenceOf } from './nwems.ts';

const LATER = '2026-04-12T14:50:00-05:00';
const original = anAlert({ sent: SENT, lasts: 90 });
const posted = adapted(original).alert;
const NOTICE = 'THE IMMEDIATE EVACUATION WARNING ISSUED EARLIER IS CANCELLED AND IS NO LONGER IN EFFECT.';

/** What would be posted for a message, with the changes that following made. */
function follow(alert: Alert, earlier = [posted]) {
  const followed = followEarlier(alert, earlier);
  if (followed.outcome !== 'ready') throw new Error(followed.reason);
  return { ...adapted(followed.alert), codes: followed.changes.map(({ code }) => code) };
}
const cancel = (options: AlertOptions = {}) => aCancel(original, { sent: LATER, ...options });

test('an Alert passes through, whatever it cites', () => {
  const alert = anAlert({ references: referencing(original) });
  expect(followEarlier(alert, [])).toEqual({ outcome: 'ready', alert, changes: [] });
});

test('an Update that references what was posted needs no change, in any offset', () => {
  const { alert, codes } = follow(anUpdate({ ...original, sent: '2026-04-12T19:05:00-00:00' }));
  expect([alert.references, codes]).toEqual([referencing(posted), []]);
});

test('references name what HazCollect got, and not a message that was skipped', () => {
  const { alert, codes } = follow(anUpdate(anUpdate(original)));
  expect([alert.references, codes]).toEqual([referencing(posted), ['nwem.references']]);
});

test('with nothing earlier, an Update goes as an Alert', () => {
  const { alert, codes } = follow(anUpdate(original), []);
  expect([alert.msgType, alert.references, codes]).toEqual(['Alert', undefined, ['nwem.update-as-alert']]);
});

test.each(['Cancel', 'Error'] as const)('with nothing earlier, a %s is skipped', (msgType) => {
  expect(followEarlier(cancel({ msgType }), [])).toEqual(refusal('skipped', /no unexpired NWEM/));
});

test('a Cancel with no info says that the warning is cancelled, and why, and nothing of the warning itself', () => {
  const { alert, info, codes } = follow(cancel({ note: "It's safe to return." }));
  expect(alert).toMatchObject({ msgType: 'Cancel', sent: LATER, references: referencing(posted) });
  expect(info).toMatchObject({
    eventCode: [pair('SAME', 'EVI')],
    area: posted.info[0].area,
    senderName: posted.info[0].senderName,
    headline: 'IMMEDIATE EVACUATION WARNING CANCELLED',
    description: `${NOTICE}\n\nITS SAFE TO RETURN.`,
    responseType: [],
    parameter: [],
    expires: posted.info[0].expires,
  });
  expect(info.instruction).toBeUndefined();
  expect(codes).toEqual(['nwem.completed', 'nwem.notice', 'nwem.expires-followed']);
});

test('a Cancel with no info goes to every place that was warned', () => {
  const newest = adapted(anUpdate(original, { sent: LATER, info: { area: [anArea('021101')] } })).alert;
  const { alert, info } = follow(cancel(), [posted, newest]);
  expect(info.area).toEqual([...posted.info[0].area, ...newest.info[0].area]);
  expect(alert.references).toBe(referencing(posted, newest));
});

test.each([
  [['021101'], ['Henderson']],
  [['021101', '021111'], ['Henderson']],
  [['021111'], ['Daviess', 'Henderson']],
  [['021000'], ['Daviess', 'Henderson']],
])('a Cancel for %j goes to %j, of the places that were warned', (codes, names) => {
  const both = adapted({ ...original, info: [{ ...original.info[0], area: [anArea('021059', '021101')] }] }).alert;
  const { info } = follow(cancel({ info: { area: [anArea(...codes)] } }), [both]);
  expect(info.area.map(({ areaDesc }) => areaDesc)).toEqual(names);
});

test.each([
  [[], 'EVI'],
  [['NUW'], 'EVI'],
  [['ADR'], 'ADR'],
])('a Cancel with the events %j goes as %s', (codes, code) => {
  const { info } = follow(cancel({ info: { eventCode: codes.map((each) => pair('SAME', each)) } }));
  expect(info.eventCode).toEqual([pair('SAME', code)]);
});

test('a Cancel that is a copy of the warning does not tell people to leave again', () => {
  const { info, codes } = follow(cancel({ info: {} }));
  expect([info.headline, info.description, info.instruction]).toEqual([
    'IMMEDIATE EVACUATION WARNING CANCELLED',
    NOTICE,
    undefined,
  ]);
  expect(codes).toEqual(['nwem.repeat-dropped', 'nwem.notice']);
});

test('a copy is known even where the warning was cut', () => {
  const info = { description: `${sentenceOf(100)} ${sentenceOf(100)}` };
  const cut = adapted(anAlert({ sent: SENT, info })).alert;
  expect(follow(cancel({ info }), [cut]).info.description).toBe(NOTICE);
});

const OWN_WORDS = { headline: undefined, instruction: undefined };

test.each(['The order is lifted.', 'School is cancelled. Leave now.'])(
  'the notice comes before the words %j',
  (description) => {
    const { info } = follow(cancel({ info: { ...OWN_WORDS, description } }));
    expect(info.headline).toBe('IMMEDIATE EVACUATION WARNING CANCELLED');
    expect(info.description).toMatch(new RegExp(`^${NOTICE}[^]*${description.toUpperCase()}$`));
  },
);

test('a correction does not outlast the warning', () => {
  expect(follow(cancel({ msgType: 'Error', info: {}, lasts: 360 })).info.expires).toBe(posted.info[0].expires);
});

test.each([-10, 0, 5])('a Cancel that lasts %i minutes is made to last as long as the warning', (lasts) => {
  expect(follow(cancel({ info: {}, lasts })).info.expires).toBe(posted.info[0].expires);
});

test('a Cancel in a language that cannot go is replaced by the notice', () => {
  expect(follow(cancel({ info: { language: 'fr-CA' } })).info.description).toBe(NOTICE);
});

test('the Cancel of a Spanish NWEM is in Spanish', () => {
  const spanish = anNwem({ info: { language: 'sp-US', area: [areaOf('San Juan', 'fips', '72127')] } });
  expect(follow(aCancel(spanish, { sent: LATER }), [spanish]).info).toMatchObject({
    language: 'sp-US',
    description: expect.stringContaining('QUEDA CANCELADO'),
  });
});

test('an Error with no info says that it is a correction', () => {
  const { info } = follow(cancel({ msgType: 'Error', note: 'Go north, not south.' }));
  expect(info.description).toMatch(/^THIS IS A CORRECTION\..*\n\nGO NORTH\.\.\.NOT SOUTH\.$/);
  expect(info.instruction).toBeUndefined();
});

test('an Error with a whole info is the corrected message', () => {
  const { info, codes } = follow(cancel({ msgType: 'Error', info: {}, lasts: 15 }));
  expect([info.instruction, codes]).toEqual([posted.info[0].instruction, []]);
});
