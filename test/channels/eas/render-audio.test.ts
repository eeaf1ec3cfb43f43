import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inspectRecording } from '../../../lib/channels/eas/recording.ts';
import { renderEasAudio, textToSpeak } from '../../../lib/channels/eas/render-audio.ts';
import { readWav, writeWav } from '../../../lib/channels/eas/wav.ts';
import { readAlert, renderEas, type Info } from '../../../lib/index.ts';
import { aCancel, anAlert, anArea, type AlertOptions } from '../../support/alerts.ts';
import { corpus, needData, needTool } from '../../support/outside.ts';
import { blocking, sameEvent, SENT } from '../ipaws/parts.ts';
import { accepted, decoded, embedded, note, partsOf } from './audio-parts.ts';

const HEADER = 'ZCZC-CIV-EVI-021059+0100-1021905-WXYZ/FM -';
const SPEECH = note(300, 2);
const MP3 = embedded(Buffer.from('fffb50c0'.padEnd(416, '0'), 'hex'), 'audio/mpeg');
const audioOf = (info: Partial<Info> = {}, speech = SPEECH) =>
  accepted(renderEasAudio(anAlert({ sent: SENT, info }), { stationId: 'WXYZ-FM' }, speech));
const messageOf = (wav: Buffer) => partsOf(wav)[4];

describe('multimon-ng', () => {
  test('hears the exact header, and three ends of message', (context) => {
    needTool(context, 'multimon-ng');
    expect(decoded(audioOf().wav)).toEqual([HEADER, 'NNNN', 'NNNN', 'NNNN']);
  });

  test('hears any header, up to the longest', (context) => {
    needTool(context, 'multimon-ng');
    const location = fc.integer({ min: 1000, max: 999999 }).map((code) => String(code).padStart(6, '0'));
    const longest = Array.from({ length: 44 }, (_, index) => `0${21001 + 2 * index}`);
    const locations = fc.array(location, { minLength: 1, maxLength: 31, size: 'max' });
    fc.assert(
      fc.property(
        locations,
        fc.integer({ min: 1, max: 6000 }),
        fc.stringMatching(/^[A-Z\d/]{1,8}$/),
        (codes, lasts, stationId) => {
          const alert = anAlert({ sent: SENT, lasts, info: { area: [anArea(...codes)] } });
          const { wav } = accepted(renderEasAudio(alert, { stationId }));
          expect(decoded(wav)[0]).toBe(renderEas(alert, { stationId }).header);
        },
      ),
      { seed: 1, numRuns: 12, examples: [[longest, 90, 'WXYZ/FM']] },
    );
  });

  test('hears the header of every archived alert that should air', (context) => {
    needTool(context, 'multimon-ng');
    needData(context);
    const alerts = [...corpus('cap/ipaws-archive'), ...corpus('cap/ipaws-live')]
      .map(({ bytes }) => readAlert(bytes).alert!)
      .filter((alert) => renderEas(alert).header);
    expect(alerts.length).toBeGreaterThan(2);
    expect(alerts.map((alert) => decoded(accepted(renderEasAudio(alert)).wav)[0])).toEqual(
      alerts.map((alert) => renderEas(alert).header),
    );
  });
});

test('is three headers, the tone, the message and three ends, a second apart', () => {
  const { wav, header, message, changes } = audioOf();
  expect([header, message, changes]).toEqual([HEADER, 'speech', []]);
  expect(inspectRecording(wav)).toMatchObject({ format: 'WAV', channels: 1, sampleRate: 22050, bitsPerSample: 16 });

  const parts = partsOf(wav);
  const bursts = (characters: number) => Array(3).fill((16 + characters) * 8 * 0.00192);
  expect(parts.map(({ seconds, pause }) => [seconds, pause])).toEqual(
    [...bursts(HEADER.length), 8, 2, ...bursts(4)].map((seconds) => [expect.closeTo(seconds, 3), expect.closeTo(1, 3)]),
  );
  expect([853, 960, 1050].map(parts[3].levelAt)).toEqual([0.4, 0.4, 0].map((level) => expect.closeTo(level, 2)));
  expect(parts[4].levelAt(300)).toBeCloseTo(0.5);
});

test('records that an MP3 is left out', () => {
  expect(audioOf(MP3).codes).toEqual(['eas-audio.recording-unused']);
});

test('with no message, has no tone, and says so', () => {
  const { wav, message, codes } = accepted(renderEasAudio(anAlert()));
  expect([partsOf(wav).length, message, codes]).toEqual([6, 'none', ['eas-audio.message-missing']]);
});

test.each([8000, 22050, 44100, 48000])('prefers a recording at %i Hz, and keeps its pitch and length', (rate) => {
  const info = embedded(writeWav(note(440, 1, rate)));
  const { wav, message } = audioOf(info);
  expect([message, textToSpeak(anAlert({ info }))]).toEqual(['recording', undefined]);
  expect([messageOf(wav).seconds, messageOf(wav).levelAt(440)]).toEqual([expect.closeTo(1), expect.closeTo(0.5, 1)]);
});

test.each([
  ['no PCM WAV', MP3],
  ['silent', embedded(writeWav(note(0, 1)))],
  ['a link', { resource: [{ resourceDesc: 'EAS Audio', mimeType: 'audio/wav', uri: 'https://ema.example/a.wav' }] }],
  ['neither MP3 nor WAV', embedded(Buffer.from('RIFF'))],
])('speaks the text where the audio is %s, and says so', (why, info) => {
  const { message, changes } = audioOf(info);
  expect([message, changes]).toEqual(['speech', [expect.objectContaining({ message: expect.stringContaining(why) })]]);
  const alert = anAlert({ info });
  expect(textToSpeak(alert)).toEqual({ text: renderEas(alert).text, language: 'en-US' });
});

test.each([
  ['EVI', 120, ['eas-audio.message-cut']],
  ['EAN', 121, []],
])('lets 121 s of %s last %i s', (event, seconds, expected) => {
  const { wav, codes } = audioOf({ eventCode: sameEvent(event) }, note(300, 121));
  expect([messageOf(wav).seconds, codes]).toEqual([expect.closeTo(seconds), expected]);
});

test.each<[string, AlertOptions]>([
  ['ignored', { status: 'Test' }],
  ['ignored', { info: { parameter: blocking('EAS') } }],
  ['ignored', aCancel(anAlert())],
  ['rejected', { info: { area: [anArea('21059')] } }],
])('makes no tones for what is %s (%#)', (outcome, options) => {
  expect(renderEasAudio(anAlert(options), {}, SPEECH)).toEqual({ outcome, reason: expect.any(String) });
  expect(textToSpeak(anAlert(options))).toBeUndefined();
});

describe('readWav', () => {
  function wavOf(coding: number, channels: number, bits: number, data: string, rate = 8000) {
    const header = writeWav({ sampleRate: rate, samples: new Float32Array() });
    header.writeUInt16LE(coding, 20);
    header.writeUInt16LE(channels, 22);
    header.writeUInt16LE(bits, 34);
    header.writeUInt32LE(0x7ffff000, 40);
    const oddChunk = Buffer.from('LIST\x01\0\0\0x\0', 'latin1');
    return Buffer.concat([header.subarray(0, 36), oddChunk, header.subarray(36), Buffer.from(data, 'hex')]);
  }

  test.each([
    ['8 bits', wavOf(1, 1, 8, 'c040')],
    ['24 bits', wavOf(1, 1, 24, '0000400000c0')],
    ['floating point', wavOf(3, 1, 32, '0000003f000000bf')],
    ['stereo', wavOf(1, 2, 16, '0060002000800000')],
  ])('reads %s', (_name, bytes) => {
    expect(readWav(bytes)).toEqual({ sampleRate: 8000, samples: Float32Array.of(0.5, -0.5) });
  });

  test.each([
    ['a compressed WAV', wavOf(7, 1, 8, 'c040')],
    ['no channel', wavOf(1, 0, 8, 'c040')],
    ['a rate of 1 Hz', wavOf(1, 1, 8, 'c040', 1)],
  ])('refuses %s', (_name, bytes) => {
    expect(readWav(bytes)).toBeUndefined();
  });

  test('gives finite samples or nothing, however a file is damaged', () => {
    const whole = wavOf(3, 2, 32, 'ff'.repeat(32));
    const met = { refused: 0, withSamples: 0 };
    fc.assert(
      fc.property(fc.nat(whole.length - 1), fc.nat(255), fc.nat(whole.length), (at, byte, lost) => {
        const bytes = Buffer.from(whole).fill(byte, at, at + 1);
        const sound = readWav(bytes.subarray(0, whole.length - lost));
        if (!sound) return void met.refused++;
        if (sound.samples.length > 0) met.withSamples++;
        expect([...sound.samples].filter((level) => !Number.isFinite(level))).toEqual([]);
      }),
      { seed: 1, numRuns: 2000 },
    );
    expect(met.refused).toBeGreaterThan(200);
    expect(met.withSamples).toBeGreaterThan(200);
    // Every sample of the whole file is NaN.
    expect(readWav(whole)).toEqual({ sampleRate: 8000, samples: new Float32Array(4) });
  });
});
