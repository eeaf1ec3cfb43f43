import type { Sound } from './sound.ts';

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
const [LOWEST_RATE, HIGHEST_RATE] = [8000, 192000];
const HEADER_BYTES = 44;

/** Mono 16-bit PCM. */
export function writeWav({ samples, sampleRate }: Sound): Buffer {
  const wav = Buffer.alloc(HEADER_BYTES + 2 * samples.length);
  wav.write('RIFF', 0);
  wav.writeUInt32LE(wav.length - 8, 4);
  wav.write('WAVEfmt ', 8);
  wav.writeUInt32LE(16, 16);
  wav.writeUInt16LE(PCM, 20);
  wav.writeUInt16LE(1, 22);
  wav.writeUInt32LE(sampleRate, 24);
  wav.writeUInt32LE(2 * sampleRate, 28);
  wav.writeUInt16LE(2, 32);
  wav.writeUInt16LE(16, 34);
  wav.write('data', 36);
  wav.writeUInt32LE(2 * samples.length, 40);
  samples.forEach((level, index) => {
    wav.writeInt16LE(Math.max(-32768, Math.min(32767, Math.round(level * 32768))), HEADER_BYTES + 2 * index);
  });
  return wav;
}

interface WavParts {
  isPcm: boolean;
  isFloat: boolean;
  channels: number;
  sampleRate: number;
  bytesPerSecond: number;
  bitsPerSample: number;
  data: Buffer;
}

/** A WAV's format, and its samples as they are coded. Nothing for any other bytes. */
export function openWav(bytes: Buffer): WavParts | undefined {
  if (!/^RIFF....WAVE$/s.test(bytes.toString('latin1', 0, 12))) return undefined;
  const [format, data] = [chunkNamed('fmt ', bytes), chunkNamed('data', bytes)];
  if (!format || format.length < 16 || !data) return undefined;
  // The extensible form, which some recorders always write, names its coding further on.
  const coding = format.readUInt16LE(format.readUInt16LE(0) === EXTENSIBLE && format.length >= 26 ? 24 : 0);
  return {
    isPcm: coding === PCM,
    isFloat: coding === FLOAT,
    channels: format.readUInt16LE(2),
    sampleRate: format.readUInt32LE(4),
    bytesPerSecond: format.readUInt32LE(8),
    bitsPerSample: format.readUInt16LE(14),
    data,
  };
}

/** PCM of 8 to 32 bits, or floating point, with its channels mixed into one. Nothing for any other bytes. */
export function readWav(bytes: Buffer): Sound | undefined {
  const wav = openWav(bytes);
  if (!wav) return undefined;
  const { channels, sampleRate, data } = wav;
  const width = wav.bitsPerSample / 8;
  const levelAt = levelReader(wav, width);
  if (!levelAt || channels === 0 || sampleRate < LOWEST_RATE || sampleRate > HIGHEST_RATE) return undefined;

  const samples = new Float32Array(Math.floor(data.length / (channels * width))).map((_silent, frame) => {
    let sum = 0;
    for (let channel = 0; channel < channels; channel++) sum += levelAt((frame * channels + channel) * width);
    return Number.isFinite(sum) ? sum / channels : 0;
  });
  return { sampleRate, samples };
}

/** A program that writes to a pipe cannot know the size, and claims more than there is. */
function chunkNamed(name: string, bytes: Buffer): Buffer | undefined {
  let rest = bytes.subarray(12);
  while (rest.length >= 8) {
    const size = rest.readUInt32LE(4);
    if (rest.toString('latin1', 0, 4) === name) return rest.subarray(8, 8 + size);
    rest = rest.subarray(8 + size + (size % 2));
  }
  return undefined;
}

function levelReader({ data, isPcm, isFloat }: WavParts, width: number): ((at: number) => number) | undefined {
  if (isFloat && width === 4) return (at) => data.readFloatLE(at);
  if (!isPcm || ![1, 2, 3, 4].includes(width)) return undefined;
  return width === 1 ? (at) => data.readUInt8(at) / 128 - 1 : (at) => data.readIntLE(at, width) / 2 ** (8 * width - 1);
}
