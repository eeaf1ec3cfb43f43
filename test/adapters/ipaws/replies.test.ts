import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { judgePost } from '../../../lib/adapters/ipaws/channels.ts';
import { readCogProfile, readPostReply } from '../../../lib/adapters/ipaws/replies.ts';
import { namesCog } from '../../../lib/adapters/ipaws/service.ts';
import { Envelope } from '../../../lib/adapters/soap/envelope.ts';
import { envelope } from '../dm-open/scripted.ts';
import { item, statuses } from './parts.ts';

const reply = (...items: string[]) => new Envelope(Buffer.from(envelope(`<r>${items.join('')}</r>`)), undefined);
const read = (...items: string[]) => readPostReply(reply(item('identifier', 'A-1'), ...items), 'A-1');
const TAKEN = ['CAPEXCH 200 N Ack', 'CAPEXCH 202 N alert-signature-is-valid', 'IPAWS 300 N Ack'];

describe('a reply to postCAP', () => {
  test('is read channel by channel, and one may fail while another goes out', () => {
    const result = read(
      statuses(...TAKEN, 'NWEM 401 N no', 'EAS 500 N Ack', 'CMAS 615 Y not-authorized', 'PUBLIC 800 N Ack'),
    );
    expect(result).toMatchObject({
      outcome: 'accepted',
      disseminated: true,
      hasErrors: true,
      channels: { NWEM: 'not-disseminated', EAS: 'disseminated', CMAS: 'failed', PUBLIC: 'disseminated' },
      summary: 'disseminated on EAS, PUBLIC; not disseminated on NWEM; failed on WEA (615 not-authorized)',
    });
    expect(result.statuses[5]).toEqual({ channel: 'CMAS', code: '615', error: true, text: 'not-authorized' });
  });

  test.each([
    [
      'accepted',
      false,
      'not disseminated on NWEM, EAS, WEA, PUBLIC',
      [...TAKEN, 'NWEM 401 N', 'EAS 501 N', 'CMAS 601 N', 'PUBLIC 801 N'],
    ],
    ['accepted', false, 'no word of NWEM, EAS, WEA, PUBLIC', [...TAKEN, 'EAS 577 N new-code']],
    ['accepted', true, 'failed on carrier-7 (105 busy)', [...TAKEN, 'CMAS 600 N Ack', 'carrier-7 105 Y busy']],
    ['accepted', true, 'failed on WEA (650 x)', [...TAKEN, 'CMAS 600 N Ack', 'CMAS 650 Y x']],
    [
      'refused',
      false,
      'refused by CAPEXCH (208 bad), CAPEXCH (221 invalid)',
      ['CAPEXCH 208 Y bad', 'CAPEXCH 221 Y invalid'],
    ],
    ['refused', false, 'refused by IPAWS (307 x)', ['CAPEXCH 200 N Ack', 'IPAWS 307 Y x']],
    ['refused', false, 'refused by EAS (500 Ack)', [...TAKEN, 'EAS 500 Y Ack']],
    ['duplicate', false, '201', ['CAPEXCH 201 Y again', 'CAPEXCH 221 Y invalid']],
    ['duplicate', false, '201', ['CAPEXCH 201 N again']],
    ['unclear', false, 'neither taken nor refused', ['CAPEXCH 202 N alert-signature-is-valid']],
  ])('is %s, disseminated %s: %s', (outcome, disseminated, words, records) => {
    expect(read(statuses(...records))).toMatchObject({
      outcome,
      disseminated,
      summary: expect.stringContaining(words),
    });
  });

  test('may go on in further items', () => {
    expect(read(statuses(...TAKEN), statuses('carrier-7 10 N Ack')).statuses).toHaveLength(4);
  });

  test('keeps a record with no channel apart from the one before it, and places it by its code', () => {
    const pairs = ['CHANNELNAME=EAS', 'STATUSITEMID=500', 'ERROR=N', 'STATUSITEMID=615', 'ERROR=Y'];
    expect(read(item('', '', ...pairs)).channels).toMatchObject({ EAS: 'disseminated', CMAS: 'failed' });
  });

  test('that is one string is never taken for success', () => {
    const result = read('<postCAPReturn>Success</postCAPReturn>');
    expect(result).toMatchObject({
      outcome: 'unclear',
      disseminated: false,
      summary: expect.stringContaining('"Success"'),
    });
  });

  test.each([
    ['holds no status', () => read()],
    ['no ERROR of Y or N', () => read(statuses('EAS 500'))],
    ['another alert', () => readPostReply(reply(item('identifier', 'B-2'), statuses(...TAKEN)), 'A-1')],
  ])('cannot be read: %s', (words, reading) => {
    expect(reading).toThrow(words);
  });

  test('is disseminated only by an acknowledgement, whatever the order, and says every error', () => {
    const acks = ['400', '500', '600', '800'];
    const record = fc.record({
      channel: fc.constantFrom('CAPEXCH', 'IPAWS', 'NWEM', 'EAS', 'CMAS', 'PUBLIC', 'carrier-7'),
      code: fc.constantFrom(...acks, '10', '200', '201', '202', '300', '401', '501', '601', '615', '801', '999'),
      error: fc.boolean(),
      text: fc.constant('x'),
    });
    const property = fc.property(fc.array(record, { minLength: 1, maxLength: 8 }), (records) => {
      const { outcome, channels, disseminated, summary } = judgePost(records);
      expect(disseminated).toBe(records.some(({ code, error }) => acks.includes(code) && !error));
      expect(judgePost(records.toReversed())).toMatchObject({ outcome, channels });
      expect(summary).not.toBe('');
      for (const { code } of records.filter(({ error }) => error)) expect(summary).toContain(`(${code} x)`);
    });
    fc.assert(property, { seed: 4, numRuns: 1000 });
  });
});

test('a COG profile gives its authority, and keeps every other field', () => {
  const items = [
    item('cogid', '120001'),
    item('name', 'Sample City'),
    item('cogEnabled', 'N'),
    item('eanAuthorized', 'N'),
  ];
  const lists = [item('eventCodes', '', 'ALL=EVI', 'EAS=RWT'), item('geoCodes', '', 'SAME=021059')];
  expect(readCogProfile(reply(...items, ...lists))).toEqual({
    cogId: 120001,
    name: 'Sample City',
    enabled: false,
    eventCodes: [
      { channel: 'ALL', code: 'EVI' },
      { channel: 'EAS', code: 'RWT' },
    ],
    geocodes: ['021059'],
    fields: { cogid: '120001', name: 'Sample City', cogEnabled: 'N', eanAuthorized: 'N' },
  });
  expect(() => readCogProfile(reply(item('ACK', 'PONG')))).toThrow('names no COG');
});

test.each([
  ['IPAWSOPEN120001', true],
  ['IPAWSOPEN_120001', true],
  ['IPAWSOPEN1200011', false],
  ['', false],
])('whether %j names the COG 120001', (commonName, expected) => expect(namesCog(commonName, 120001)).toBe(expected));
