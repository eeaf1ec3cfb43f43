// The sounds of the EAS protocol (47 CFR 11.31).
import { silence, synthesised, type Sound } from './sound.ts';

export const END_OF_MESSAGE = 'NNNN';

const PREAMBLE = Buffer.alloc(16, 0xab);
const BIT_SECONDS = 0.00192;
/** In one bit: 2083.3 Hz and 1562.5 Hz. Being whole numbers, they leave no click between bits. */
const [MARK_CYCLES, SPACE_CYCLES] = [4, 3];
const ATTENTION_HERTZ = [853, 960];
const ATTENTION_SECONDS = 8;
const LEVEL = 0.8;

/** A bit is no whole number of samples, so each sample finds its bit from the time, and no error adds up. */
function burst(code: string): Sound {
  const bytes = Buffer.concat([PREAMBLE, Buffer.from(code, 'ascii')]);
  return synthesised(bytes.length * 8 * BIT_SECONDS, (time) => {
    const position = time / BIT_SECONDS;
    const bit = Math.floor(position);
    const isMark = ((bytes[bit >> 3] ?? 0) >> (bit & 7)) & 1;
    return LEVEL * Math.sin(2 * Math.PI * position * (isMark ? MARK_CYCLES : SPACE_CYCLES));
  });
}

/** A header or an end of message: three bursts, each followed by a second of silence. */
export function sentThrice(code: string): Sound[] {
  const once = [burst(code), silence(1)];
  return [...once, ...once, ...once];
}

export function attentionTone(): Sound {
  return synthesised(ATTENTION_SECONDS, (time) =>
    ATTENTION_HERTZ.reduce((sum, hertz) => sum + (LEVEL / 2) * Math.sin(2 * Math.PI * hertz * time), 0),
  );
}
