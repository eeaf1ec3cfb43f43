// Speaks an alert's text with espeak-ng, where that is installed.
import { spawnSync } from 'node:child_process';
import type { Alert } from '../lib/cap/model.ts';
import { shorten } from '../lib/cap/finding.ts';
import { primaryLanguage } from '../lib/cap/named-values.ts';
import { renderEasAudio, textToSpeak, type EasAudio } from '../lib/channels/eas/render-audio.ts';
import { inSequence, silence, type Sound } from '../lib/channels/eas/sound.ts';
import type { Station } from '../lib/channels/eas/translate.ts';
import { readWav } from '../lib/channels/eas/wav.ts';

const ESPEAK = 'espeak-ng';
const VOICES = new Map([
  ['en', 'en-us'],
  ['es', 'es-419'],
]);
const TIME_LIMIT_MS = 60_000;
const MAX_OUTPUT_BYTES = 128 * 1024 * 1024;

export type Speech = { sound: Sound; fault?: undefined } | { sound?: undefined; fault: string };

/** The `***` that marks a cut in the text becomes a pause of one second. */
export function speak(text: string, language: string): Speech {
  const primary = primaryLanguage(language);
  const sounds: Sound[] = [];
  for (const piece of text.split('***').filter((each) => each.trim() !== '')) {
    const speech = speakPiece(piece, VOICES.get(primary) ?? primary);
    if (!speech.sound) return speech;
    sounds.push(...(sounds.length > 0 ? [silence(1)] : []), speech.sound);
  }
  return { sound: inSequence(sounds) };
}

function speakPiece(text: string, voice: string): Speech {
  // On standard input no text can be taken for an option. Double brackets would be read as phonemes.
  const { error, status, stdout, stderr } = spawnSync(ESPEAK, ['-v', voice, '-b', '1', '--stdin', '--stdout'], {
    input: `${text.replace(/[[\]\p{Cc}]/gu, ' ')}\n`,
    timeout: TIME_LIMIT_MS,
    maxBuffer: MAX_OUTPUT_BYTES,
  });
  if (error && 'code' in error && error.code === 'ENOENT') return { fault: `${ESPEAK} is not installed` };
  if (status !== 0) {
    const said = status === null ? (error?.message ?? 'it was stopped') : stderr.toString().trim();
    return { fault: `${ESPEAK} failed: ${shorten(said, 200)}` };
  }
  const sound = readWav(stdout);
  return sound ? { sound } : { fault: `${ESPEAK} gave no WAV` };
}

/** `renderEasAudio`, with the text spoken where the alert has no recording. Why it could not be is among the changes. */
export function renderSpokenEas(alert: Alert, station: Station = {}): EasAudio {
  const wanted = textToSpeak(alert, station);
  const speech = wanted && speak(wanted.text, wanted.language);
  const audio = renderEasAudio(alert, station, speech?.sound);
  if (audio.outcome !== 'accepted' || speech?.fault === undefined) return audio;
  const unspoken = { code: 'eas-audio.speech-failed', message: `the text is not spoken: ${speech.fault}` };
  return { ...audio, changes: [...audio.changes, unspoken] };
}
