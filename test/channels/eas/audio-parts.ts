// Sounds for tests, and ways to listen to a WAV.
import { execFileSync } from 'node:child_process';
import type { EasAudio } from '../../../lib/channels/eas/render-audio.ts';
import type { Sound } from '../../../lib/channels/eas/sound.ts';

const RATE = 22050;
const HEADER_BYTES = 44;

export const note = (hertz: number, seconds: number, sampleRate = RATE): Sound => ({
  sampleRate,
  samples: new Float32Array(seconds * sampleRate).map(
    (_, at) => 0.5 * Math.sin((2 * Math.PI * hertz * at) / sampleRate),
  ),
});

export const embedded = (bytes: Buffer, mimeType = 'audio/x-ipaws-audio-wav') => ({
  resource: [{ resourceDesc: 'EAS Broadcast Content', mimeType, derefUri: bytes.toString('base64') }],
});

export function accepted(audio: EasAudio) {
  if (audio.outcome !== 'accepted') throw new Error(audio.reason);
  return { ...audio, codes: audio.changes.map(({ code }) => code) };
}

/** What multimon-ng hears. */
export function decoded(wav: Buffer) {
  const output = execFileSync('multimon-ng', ['-q', '-t', 'raw', '-a', 'EAS', '-'], {
    input: wav.subarray(HEADER_BYTES),
  });
  return output.toString().trimEnd().replaceAll('EAS: ', '').split('\n');
}

/** The stretches of sound between silences, each with its length, the silence after it and the strength of any note. */
export function partsOf(wav: Buffer) {
  const samples = new Int16Array(Uint8Array.from(wav.subarray(HEADER_BYTES)).buffer);
  const spans: { start: number; end: number }[] = [];
  samples.forEach((level, at) => {
    if (level === 0) return;
    if (at - (spans.at(-1)?.end ?? -Infinity) > RATE / 10) spans.push({ start: at, end: at });
    spans.at(-1)!.end = at;
  });
  return spans.map(({ start, end }, index) => ({
    seconds: (end - start) / RATE,
    pause: ((spans[index + 1]?.start ?? samples.length) - end) / RATE,
    levelAt(hertz: number) {
      const sum = (wave: (angle: number) => number) =>
        samples
          .subarray(start, end)
          .reduce((total, level, at) => total + level * wave((2 * Math.PI * hertz * at) / RATE), 0);
      return Math.hypot(sum(Math.sin), sum(Math.cos)) / (end - start) / 16384;
    },
  }));
}
