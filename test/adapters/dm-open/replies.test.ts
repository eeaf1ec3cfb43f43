import { describe, expect, test } from 'vitest';
import { readAlert, writeAlert } from '../../../lib/index.ts';
import { anAlert, findingsOf } from '../../support/alerts.ts';
import { corpus, needData } from '../../support/outside.ts';
import { answered, envelope, failure, NEVER, returning, scripted, sending } from './scripted.ts';

const POLL = 'getAlertsByPostedDate';

const fieldsOf = (identifier: string, sent = '2026-04-12T14:05:00-05:00') =>
  `<identifier>${identifier}</identifier><sender>ema.example</sender><sent>${sent}</sent>` +
  '<status>Actual</status><msgType>Alert</msgType><scope>Public</scope>';
const item = (identifier: string, more = '') => `<item>${fieldsOf(identifier)}${more}</item>`;
const multiRef = (id: string, content: string) => `<multiRef id="${id}" enc:root="0">${content}</multiRef>`;

const poll = async (reply: string) => (await answered(reply)).getAlertsByPostedDate(0, NEVER);
const alertsIn = async (items: string, multiRefs = '') => (await poll(returning(POLL, items, multiRefs))).alerts;
const identifiers = (alerts: string[]) => alerts.map((xml) => readAlert(xml).alert?.identifier);

describe('lists of alerts', () => {
  test.each([
    ['an empty array', '<r enc:arrayType="Alert[0]"/>', []],
    ['a nil array', '<r xsi:nil="true"/>', []],
    ['no accessor', '', []],
    ['an array with a nil item', `<r>${item('b')}<item xsi:nil="1"/>${item('a')}</r>`, ['b', 'a']],
    ['one accessor that is an alert', item('a'), ['a']],
    ['an accessor for each alert', item('b') + item('a'), ['b', 'a']],
    [
      'whole CAP documents',
      `<r><i><alert xmlns="urn:oasis:names:tc:emergency:cap:1.1">${fieldsOf('a')}</alert></i></r>`,
      ['a'],
    ],
  ])('as %s', async (_, content, expected) => {
    const { alerts } = await poll(envelope(`<${POLL}Response>${content}</${POLL}Response>`));
    expect(identifiers(alerts)).toEqual(expected);
  });

  test('multiRefs may come first, and be shared', async () => {
    const values =
      multiRef('list', item('b', '<note href="#n"/>') + item('a', '<note href="#n"/>')) + multiRef('n', '007');
    const { alerts } = await poll(envelope(`${values}<${POLL}Response><r href="#list"/></${POLL}Response>`));
    expect(alerts.map((xml) => readAlert(xml).alert?.note)).toEqual(['007', '007']);
  });

  test.each([
    ['a reference to nothing', '<r href="#gone"/>'],
    ['text', '<r>try later</r>'],
  ])('%s does not pass for an empty list', async (_, content) => {
    await expect(poll(envelope(`<${POLL}Response>${content}</${POLL}Response>`))).rejects.toMatchObject({
      kind: 'no-reply',
    });
  });

  test('5,000 alerts come in order', async () => {
    const names = Array.from({ length: 5000 }, (_, index) => `a${index}`);
    const items = names.map((name) => `<item href="#${name}"/>`).join('');
    const alerts = await alertsIn(items, names.map((name) => multiRef(name, fieldsOf(name))).join(''));
    expect(identifiers(alerts)).toEqual(names);
  });
});

describe('a rebuilt alert', () => {
  test('is valid CAP 1.1 whatever order, prefixes, types and nils it came with', async () => {
    const codes = '<code xsi:type="enc:Array"><i>021059</i><i xsi:nil="true"/><i>1e3</i></code>';
    const more = '<note xsi:nil="true"/><x:source xmlns:x="urn:example" xsi:type="string">Desk</x:source>';
    const [xml] = await alertsIn(`<item>${codes}${fieldsOf('a')}${more}</item>`);
    expect(readAlert(xml)).toMatchObject({
      version: '1.1',
      findings: [],
      alert: { code: ['021059', '1e3'], source: 'Desk' },
    });
  });

  test.each([
    ['2026-04-12T19:05:00.000Z', '2026-04-12T19:05:00-00:00'],
    ['2026-04-12T19:05:00Z', '2026-04-12T19:05:00-00:00'],
    ['2026-04-12T14:05:00.000-05:00', '2026-04-12T14:05:00-05:00'],
    ['2026-04-12T19:05:00.250Z', '2026-04-12T19:05:00.250Z'],
    ['2026-04-12T19:05:00', '2026-04-12T19:05:00'],
  ])('has the time %s as %s, and text that looks like one untouched', async (time, written) => {
    const [xml] = await alertsIn(`<item>${fieldsOf('a', time)}<note>${time}</note></item>`);
    expect(xml).toContain(`<sent>${written}</sent>`);
    expect(xml).toContain(`<note>${time}</note>`);
  });

  test.each([
    [' a &amp; b &lt; ]]&gt; \n', ' a &amp; b &lt; ]]&gt; \n'],
    ['&#233;&#xD83D;&#xDD25;&#55357;&#56613;&#x1F525;&#60;', 'é🔥🔥🔥&lt;'],
    ['<![CDATA[<b> &#1;]]>', '&lt;b&gt; &amp;#1;'],
  ])('keeps the text %j', async (text, written) => {
    expect((await alertsIn(item('a', `<note>${text}</note>`)))[0]).toContain(`<note>${written}</note>`);
  });

  test('is decoded by the charset of the reply', async () => {
    const body = Buffer.from(returning('getAlert', `${fieldsOf('a')}<note>Peñuelas</note>`), 'latin1');
    const client = await answered(body, 200, { 'Content-Type': 'text/xml; charset=ISO-8859-1' });
    expect(await client.getAlert('ema.example', 'a', NEVER)).toContain('Peñuelas');
  });

  test('keeps an extension in its namespace', async () => {
    const [xml] = await alertsIn(item('a', '<x:extra xmlns:x="urn:example">1</x:extra>'));
    expect(findingsOf(xml)).toEqual(['repairable cap.extension']);
  });

  test('says what the original did, for each usable alert of the corpus', async (context) => {
    needData(context);
    const originals = corpus()
      .flatMap(({ bytes }) => readAlert(bytes).alert ?? [])
      .map((alert) => writeAlert(alert, '1.1').xml);
    expect(originals.length).toBeGreaterThan(100);
    const alerts = await alertsIn(originals.map((xml) => xml.replace(/^<\?xml.*/, '')).join(''));
    expect(alerts).toEqual(originals);
  });
});

describe('one bad alert spoils no other', () => {
  const fanOut = (levels: number) =>
    Array.from({ length: levels }, (_, level) =>
      multiRef(`f${level}`, `<area href="#f${level + 1}"/>`.repeat(10)),
    ).join('') + multiRef(`f${levels}`, 'text '.repeat(200));

  test.each([
    ['a missing field', '<item><identifier>x</identifier></item>', '', '<identifier>x'],
    ['no fields', '<item>nonsense</item>', '', 'nonsense'],
    ['an unknown field', item('x', '<colour>red</colour>'), '', '<colour>red'],
    ['a reference to nothing', '<item href="#gone"/>', '', 'not in the message'],
    ['a field that refers to nothing', item('x', '<note href="#gone"/>'), '', 'not in the message'],
    ['references in a ring', item('x', '<note href="#r"/>'), '<multiRef id="r" href="#r"/>', 'not in the message'],
    ['a value that holds itself', item('x', '<info href="#i"/>'), multiRef('i', '<area href="#i"/>'), 'holds itself'],
    ['references that multiply', item('x', '<info href="#f0"/>'), fanOut(12), 'more than an alert may hold'],
    ['references that go too deep', item('x', '<info href="#f0"/>'), fanOut(40), 'nested too deeply'],
    ['a control character', item('x', '<note>a\u0007</note>'), '', 'U+0007'],
    ['one in CDATA', item('x', '<note><![CDATA[a\u0007]]></note>'), '', 'U+0007'],
    ['half of a character', item('x', '<note>&#xD83D;</note>'), '', 'U+D83D'],
  ])('%s', async (_, bad, multiRefs, words) => {
    const alerts = await alertsIn(item('b') + bad + item('a'), multiRefs);
    expect(identifiers(alerts)).toEqual(['b', undefined, 'a']);
    expect(alerts[1].includes(words)).toBe(true);
  });

  test('but a reply that expands past the limit is too-large', async () => {
    const reply = returning(POLL, '<item href="#a"/>'.repeat(200), multiRef('a', fieldsOf('a'.repeat(1000))));
    const { client } = await scripted(sending(reply), { maxReplyBytes: 10_000 });
    await expect(client.getAlertsByPostedDate(0, NEVER)).rejects.toMatchObject(failure('too-large', 'expand'));
  });
});

test.each([
  ['<clock>2026-04-12T19:05:00.250Z</clock>', Date.UTC(2026, 3, 12, 19, 5, 0, 250)],
  ['<id>2026</id><about><at>2026-04-12T14:05:00-05:00</at></about>', Date.UTC(2026, 3, 12, 19, 5)],
  ['<clock href="#t"/>', Date.UTC(2026, 0, 1)],
  ['<clock>2026-04-12T19:05:00</clock>', undefined],
  ['', undefined],
])('the header %j gives the server time %s', async (header, serverTime) => {
  const reply = envelope(`<${POLL}Response/>${multiRef('t', '2026-01-01T00:00:00Z')}`, header);
  expect(await poll(reply)).toEqual({ alerts: [], serverTime });
});

describe('other values', () => {
  test.each([
    ['getHCSMode', 'Active Ops', 'Active'],
    ['getHCSMode', ' TRAINING ', 'Training'],
    ['getHCSMode', 'test', 'Test'],
    ['isCogAuthorized', 'true', true],
    ['isCogAuthorized', '1', true],
    ['isCogAuthorized', 'false', false],
    ['getServerTime', '2026-04-12T14:05:00-05:00', Date.UTC(2026, 3, 12, 19, 5)],
    ['getMyCog', '<name xsi:nil="true"/><id>1737</id>', { id: 1737, name: '' }],
    ['getCogs', '<i><id>2</id><name>A &amp; B</name></i>', [{ id: 2, name: 'A & B' }]],
    ['getNWEMAuxData', '<i><stateFips>01</stateFips><zoneCd/><other>x</other></i>', [{ stateFips: '01' }]],
  ] as const)('%s reads %j', async (method, value, expected) => {
    expect(await (await answered(returning(method, value)))[method](NEVER)).toEqual(expected);
  });

  test.each([
    ['getHCSMode', 'Inactive', '"Inactive"'],
    ['getHCSMode', '', 'no value'],
    ['isCogAuthorized', 'maybe', '"maybe"'],
    ['getServerTime', '2026-02-30T00:00:00Z', 'not a time'],
    ['getMyCog', '', 'no COG'],
    ['getCogs', '<i><id>two</id></i>', '"two"'],
    ['getNWEMAuxData', '<i><code>21059</code></i>', 'none of the fields'],
  ] as const)('%s does not guess at %j', async (method, value, words) => {
    const client = await answered(returning(method, value));
    await expect(client[method](NEVER)).rejects.toMatchObject(failure('no-reply', words));
  });

  test('a post that is answered false is refused', async () => {
    const client = await answered(returning('postNWEM', 'false'));
    await expect(client.postNWEM(anAlert(), 'CDT', [], NEVER)).rejects.toMatchObject({ kind: 'refused' });
  });
});
