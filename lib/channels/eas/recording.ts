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
  const isWav = bytes.toString('latin1', 0, 4) === 'RIFF' && bytes.toString('latin1', 8, 12) === 'WAVE';
  return isWav ? inspectWav(bytes) : inspectMp3(bytes);
}

function inspectWav(bytes: Buffer): Recording | undefined {
  let format: Buffer | undefined;
  for (let at = 12; at + 8 <= bytes.length;) {
    const name = bytes.toString('latin1', at, at + 4);
    const chunk = bytes.subarray(at + 8, at + 8 + bytes.readUInt32LE(at + 4));
    if (name === 'fmt ' && chunk.length >= 16) format = chunk;
    if (name === 'data' && format) {
      return {
        format: 'WAV',
        channels: format.readUInt16LE(2),
        sampleRate: format.readUInt32LE(4),
        bitsPerSample: isPcm(format) ? format.readUInt16LE(14) : 0,
        seconds: chunk.length / Math.max(format.readUInt32LE(8), 1),
      };
    }
    at += 8 + chunk.length + (chunk.length % 2);
  }
  return undefined;
}

/** The extensible form of the chunk, which some recorders always write, names its coding further on. */
function isPcm(format: Buffer): boolean {
  const isExtensible = format.readUInt16LE(0) === 0xfffe && format.length >= 26;
  return format.readUInt16LE(isExtensible ? 24 : 0) === 1;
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

function inspectMp3(bytes: Buffer): Recording | undefined {
  let start = 0;
  if (bytes.toString('latin1', 0, 3) === 'ID3') {
    start = 10 + bytes.subarray(6, 10).reduce((size, byte) => size * 128 + byte, 0);
  }
  while (bytes[start] === 0) start++;

  const first = layer3FrameAt(bytes, start);
  if (!first) return undefined;
  let end = start;
  let seconds = 0;
  for (let frame: Frame | undefined = first; frame; frame = layer3FrameAt(bytes, end)) {
    end += frame.length;
    seconds += frame.seconds;
  }
  const kilobitsPerSecond = Math.round((end - start) / 125 / seconds);
  return { format: 'MP3', channels: first.channels, sampleRate: first.sampleRate, seconds, kilobitsPerSecond };
}
