import { openWav } from './wav.ts';

/** What the headers of an audio file say. */
export interface Recording {
  format: 'WAV' | 'MP3';
  channels: number;
  sampleRate: number;
  seconds: number;
  /** For WAV: 0 unless it is PCM. */
  bitsPerSample?: number;
  /** For MP3: the average. */
  kilobitsPerSecond?: number;
}

/** Reads just enough of a WAV or MP3 file to check it against the EAS rules. Nothing if it is neither. */
export function inspectRecording(bytes: Buffer): Recording | undefined {
  const wav = openWav(bytes);
  if (!wav) return inspectMp3(bytes);
  const { channels, sampleRate } = wav;
  const seconds = wav.data.length / Math.max(wav.bytesPerSecond, 1);
  return { format: 'WAV', channels, sampleRate, bitsPerSample: wav.isPcm ? wav.bitsPerSample : 0, seconds };
}

const MPEG_1_KILOBITS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG_2_KILOBITS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const SAMPLE_RATES = [44100, 48000, 32000];
/** By the header's version bits: MPEG 2.5, reserved, 2 and 1. */
const SAMPLE_RATE_DIVISORS = [4, 0, 2, 1];

interface Frame {
  length: number;
  seconds: number;
  sampleRate: number;
  channels: number;
}

function layer3FrameAt(bytes: Buffer, at: number): Frame | undefined {
  if (at + 4 > bytes.length) return undefined;
  const header = bytes.readUInt32BE(at);
  const divisor = SAMPLE_RATE_DIVISORS[(header >>> 19) & 3];
  const kilobits = (divisor === 1 ? MPEG_1_KILOBITS : MPEG_2_KILOBITS)[(header >>> 12) & 15];
  const baseRate = SAMPLE_RATES[(header >>> 10) & 3];
  if (header >>> 21 !== 0x7ff || ((header >>> 17) & 3) !== 1 || !divisor || !kilobits || !baseRate) return undefined;
  const sampleRate = baseRate / divisor;
  const samples = divisor === 1 ? 1152 : 576;
  const length = Math.floor((samples * kilobits * 125) / sampleRate) + ((header >>> 9) & 1);
  return { length, seconds: samples / sampleRate, sampleRate, channels: ((header >>> 6) & 3) === 3 ? 1 : 2 };
}

/** Skips padding and ID3 tags. A file may have several, and one that was joined from two has them in the middle. */
function pastTags(bytes: Buffer, from: number): number {
  let at = from;
  for (;;) {
    while (bytes[at] === 0) at++;
    if (bytes.toString('latin1', at, at + 3) !== 'ID3') return at;
    at += 10 + bytes.subarray(at + 6, at + 10).reduce((size, byte) => size * 128 + byte, 0);
  }
}

function inspectMp3(bytes: Buffer): Recording | undefined {
  let at = pastTags(bytes, 0);
  const first = layer3FrameAt(bytes, at);
  if (!first) return undefined;
  let [length, seconds] = [0, 0];
  for (let frame: Frame | undefined = first; frame; frame = layer3FrameAt(bytes, at)) {
    at = pastTags(bytes, at + frame.length);
    length += frame.length;
    seconds += frame.seconds;
  }
  const kilobitsPerSecond = Math.round(length / 125 / seconds);
  return { format: 'MP3', channels: first.channels, sampleRate: first.sampleRate, seconds, kilobitsPerSecond };
}
