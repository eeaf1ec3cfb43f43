/** One channel, with samples from -1 to 1. */
export interface Sound {
  sampleRate: number;
  samples: Float32Array;
}

/** The rate that the IPAWS profile asks of a WAV. */
const SAMPLE_RATE = 22050;

export const secondsOf = ({ samples, sampleRate }: Sound): number => samples.length / sampleRate;

/** `level` is given the time of each sample, in seconds. */
export function synthesised(seconds: number, level: (time: number) => number): Sound {
  const samples = new Float32Array(Math.round(seconds * SAMPLE_RATE));
  return { sampleRate: SAMPLE_RATE, samples: samples.map((_silent, index) => level(index / SAMPLE_RATE)) };
}

export const silence = (seconds: number): Sound => synthesised(seconds, () => 0);

export function cutTo({ samples, sampleRate }: Sound, seconds: number): Sound {
  return { sampleRate, samples: samples.subarray(0, Math.round(seconds * sampleRate)) };
}

/** One after another, at `SAMPLE_RATE`. */
export function inSequence(sounds: readonly Sound[]): Sound {
  const parts = sounds.map(resampled);
  const samples = new Float32Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    samples.set(part, at);
    at += part.length;
  }
  return { sampleRate: SAMPLE_RATE, samples };
}

/** A triangular window, widened when the rate falls so that high notes are damped and not folded into low ones. */
function resampled({ samples, sampleRate }: Sound): Float32Array {
  if (sampleRate === SAMPLE_RATE) return samples;
  const step = sampleRate / SAMPLE_RATE;
  const reach = Math.max(step, 1);
  return new Float32Array(Math.round(samples.length / step)).map((_silent, index) => {
    const centre = index * step;
    let [sum, weights] = [0, 0];
    for (let at = Math.ceil(centre - reach); at < centre + reach; at++) {
      const weight = 1 - Math.abs(at - centre) / reach;
      sum += weight * (samples[at] ?? 0);
      weights += weight;
    }
    return sum / weights;
  });
}
