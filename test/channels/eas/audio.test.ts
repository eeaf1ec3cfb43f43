import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Resource } from '../../../lib/cap/model.ts';
import { inspectRecording } from '../../../lib/channels/eas/recording.ts';
import { anAlert, findingsOf } from '../../support/alerts.ts';
import { aired, codesOf, event } from './station.ts';

function chunk(name: string, body: Buffer) {
  const head = Buffer.from(`${name}size`);
  head.writeUInt32LE(body.length, 4);
  return Buffer.concat([head, body, Buffer.alloc(body.length % 2)]);
}

/** Silence, after a chunk of odd length such as editors add. */
function wav({ channels = 1, rate = 22050, bits = 16, seconds = 1, coding = 1, extensible = false } = {}) {
  const format = Buffer.alloc(extensible ? 40 : 16);
  const bytesPerSecond = (channels * rate * bits) / 8;
  format.writeUInt16LE(extensible ? 0xfffe : coding, 0);
  format.writeUInt16LE(channels, 2);
  format.writeUInt32LE(rate, 4);
  format.writeUInt32LE(bytesPerSecond, 8);
  format.writeUInt16LE(bits, 14);
  if (extensible) format.writeUInt16LE(coding, 24);
  const data = chunk('data', Buffer.alloc(bytesPerSecond * seconds));
  return chunk(
    'RIFF',
    Buffer.concat([Buffer.from('WAVE'), chunk('LIST', Buffer.alloc(3)), chunk('fmt ', format), data]),
  );
}

/** A frame's header, and its length. Each lasts 26.12 ms. */
const FRAMES = {
  'mono 64 kbit/s 44.1 kHz': ['fffb50c0', 208],
  'mono 64 kbit/s 22.05 kHz': ['fff380c0', 208],
  'mono 128 kbit/s 44.1 kHz': ['fffb90c0', 417],
  'stereo 64 kbit/s 44.1 kHz': ['fffb5000', 208],
} as const;

function mp3(kind: keyof typeof FRAMES = 'mono 64 kbit/s 44.1 kHz', seconds = 1) {
  const [header, length] = FRAMES[kind];
  const frame = Buffer.from(header.padEnd(length * 2, '0'), 'hex');
  return Buffer.concat(Array(Math.round(seconds / 0.026122)).fill(frame));
}

const ID3_TAG = Buffer.concat([Buffer.from('49443303000000000102', 'hex'), Buffer.alloc(130, 'x')]);
const uri = 'https://ema.example/message.mp3';
const embedded = (bytes: Buffer, mimeType = 'audio/x-ipaws-audio') => ({
  mimeType,
  derefUri: bytes.toString('base64'),
});
const withAudio = (resource: Partial<Resource>) => ({
  resource: [{ resourceDesc: 'EAS Broadcast Content', mimeType: 'audio/x-ipaws-audio-mp3', ...resource }],
});

test.each<[string, Partial<Resource>]>([
  ['MP3 at 44.1 kHz, in derefUri alone', embedded(mp3())],
  ['MP3 at 22.05 kHz', embedded(mp3('mono 64 kbit/s 22.05 kHz'), 'audio/mpeg')],
  ['MP3 after a tag', embedded(Buffer.concat([ID3_TAG, mp3()]))],
  ['MP3 after two tags', embedded(Buffer.concat([ID3_TAG, ID3_TAG, mp3()]))],
  ['MP3 of 119 s', embedded(mp3(undefined, 119))],
  ['WAV', embedded(wav(), 'audio/wav')],
  ['WAV in the extensible form', embedded(wav({ extensible: true }))],
  ['a link', { uri }],
  ['a link to a WAV file', { uri, mimeType: 'audio/wav' }],
  ['a link whose type has a parameter', { uri, mimeType: 'audio/mpeg; rate=22050' }],
  ["a stream, under the draft profile's name", { uri, resourceDesc: 'EAS Streaming Audio', mimeType: 'audio/mpeg' }],
  ['a picture', { uri, mimeType: 'image/png' }],
])('%s goes on untouched', (_, resource) => {
  const info = withAudio(resource);
  expect(aired({ info })).toMatchObject({ changes: [], alert: { info: [info] } });
  expect(findingsOf(anAlert({ info }), 'eas')).toEqual([]);
});

test.each<[string, string, Partial<Resource>]>([
  ['mono 128 kbit/s MP3 at 44.1 kHz', 'eas.audio-format', embedded(mp3('mono 128 kbit/s 44.1 kHz'))],
  ['2-channel 64 kbit/s MP3', 'eas.audio-format', embedded(mp3('stereo 64 kbit/s 44.1 kHz'))],
  ['mono 16-bit WAV at 44.1 kHz', 'eas.audio-format', embedded(wav({ rate: 44100 }))],
  ['mono 8-bit WAV', 'eas.audio-format', embedded(wav({ bits: 8 }))],
  ['compressed WAV', 'eas.audio-format', embedded(wav({ coding: 7, extensible: true }))],
  ["only the audio's uri", 'eas.audio-format', { ...embedded(Buffer.from('no sound')), uri }],
  ['stream is WAV', 'eas.audio-format', { uri, resourceDesc: 'EAS Streaming Audio', mimeType: 'audio/wav' }],
  ['stream is WAV', 'eas.audio-format', { uri, mimeType: 'audio/x-ipaws-streaming-audio-wav' }],
  ['lasts 121 s', 'eas.audio-length', embedded(mp3(undefined, 120.5))],
  ['lasts 131 s', 'eas.audio-length', embedded(Buffer.concat([ID3_TAG, mp3(), ID3_TAG, mp3(undefined, 129.5)]))],
])('"%s" is recorded as %s, and the audio is kept', (words, code, resource) => {
  const info = withAudio(resource);
  const changes = [{ code, message: expect.stringContaining(words) }];
  expect(aired({ info })).toMatchObject({ changes, alert: { info: [info] } });
  expect(findingsOf(anAlert({ info }), 'eas')).toEqual([`warning ${code}`]);
});

test.each<[string, Partial<Resource>]>([
  ['nothing to play', {}],
  ['a link that is not http', { uri: 'message.mp3' }],
  ['another type', { uri, mimeType: 'audio/ogg' }],
  ['bytes that are no audio', embedded(Buffer.from('no sound'))],
  ['a WAV with no data', embedded(wav().subarray(0, 48))],
  ['a WAV with no samples', embedded(wav({ seconds: 0 }))],
])('with %s, the audio is left out and the text airs', (_, resource) => {
  const activation = aired({ info: withAudio(resource) });
  expect(codesOf(activation)).toEqual(['eas.audio-unusable']);
  expect(activation.alert.info[0].resource).toEqual([]);
});

test("another language's audio is held to the same rules", () => {
  const { alert, changes } = aired({ info: [withAudio({ uri }), { language: 'es-US', ...withAudio({}) }] });
  expect(alert.info.map(({ resource }) => resource.length)).toEqual([1, 0]);
  expect(changes).toEqual([{ code: 'eas.audio-unusable', message: expect.stringMatching(/^in the es-US info/) }]);
});

test('a national emergency message has no time limit', () => {
  expect(aired({ info: { ...event('EAN'), ...withAudio(embedded(mp3(undefined, 150))) } }).changes).toEqual([]);
});

test('audio under another name draws a warning', () => {
  const info = withAudio({ uri, resourceDesc: 'Spoken message' });
  expect(findingsOf(anAlert({ info }), 'eas')).toEqual(['warning eas.audio-name']);
});

test('a damaged recording has a finite length, or is no recording', () => {
  const files = fc.constantFrom(wav({ extensible: true }), mp3(), Buffer.concat([ID3_TAG, mp3()]));
  const edits = fc.array(fc.tuple(fc.nat(80), fc.nat(255)));
  let recordings = 0;
  const property = fc.property(files, fc.nat(500), edits, (file, length, changes) => {
    const bytes = Buffer.from(file.subarray(0, length));
    for (const [at, byte] of changes) bytes[at] = byte;
    const recording = inspectRecording(bytes);
    if (!recording) return;
    recordings++;
    expect(recording.seconds).toBeLessThan(Infinity);
  });
  fc.assert(property, { seed: 120, numRuns: 1000 });
  expect(recordings).toBeGreaterThan(100);
});
