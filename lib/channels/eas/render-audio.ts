// An activation as it sounds on the air: three headers, the attention tone, the message, three ends of message.
import { quote, type Change } from '../../cap/finding.ts';
import type { Alert, Info } from '../../cap/model.ts';
import { languageOf, sameEventCodes } from '../../cap/named-values.ts';
import { isBroadcastAudio, MAX_SECONDS } from './audio.ts';
import { infoFor } from './language.ts';
import { attentionTone, END_OF_MESSAGE, sentThrice } from './signals.ts';
import { cutTo, inSequence, secondsOf, silence, type Sound } from './sound.ts';
import { translate, type Station } from './translate.ts';
import { readWav, writeWav } from './wav.ts';

export const TONES_WARNING =
  'this audio holds real EAS tones, which set off receivers. ' +
  'Airing them outside an actual alert or an authorised test is unlawful (47 CFR 11.45)';

export type EasAudio =
  | {
      outcome: 'accepted';
      header: string;
      /** Mono 16-bit PCM at 22.05 kHz. */
      wav: Buffer;
      /** Where the message came from. With `none` there is no attention tone either. */
      message: 'recording' | 'speech' | 'none';
      changes: Change[];
    }
  | { outcome: 'ignored' | 'rejected'; reason: string };

/** What `renderEasAudio` wants as `speech`. Nothing where the alert does not air, or has a recording that can. */
export function textToSpeak(alert: Alert, station: Station = {}): { text: string; language: string } | undefined {
  const translation = translate(alert, station);
  if (translation.outcome !== 'activate') return undefined;
  const info = infoFor(translation.alert, station.language);
  return info && !recordingOf(info, []) ? { text: translation.text, language: languageOf(info) } : undefined;
}

/** Judges the alert as of its own `sent`. An embedded WAV is preferred to `speech`. */
export function renderEasAudio(alert: Alert, station: Station = {}, speech?: Sound): EasAudio {
  const translation = translate(alert, station);
  if (translation.outcome === 'cancel')
    return { outcome: 'ignored', reason: 'a Cancel is not aired, so it has no sound' };
  if (translation.outcome !== 'activate') return translation;

  const { header } = translation;
  const changes = [...translation.changes];
  const info = infoFor(translation.alert, station.language);
  const recording = info && recordingOf(info, changes);
  let sound = recording ?? (speech && isAudible(speech) ? speech : undefined);
  if (!sound) {
    const message = 'there is neither a WAV recording nor speech, so the audio has no message and no attention tone';
    changes.push({ code: 'eas-audio.message-missing', message });
  } else if (secondsOf(sound) > MAX_SECONDS && !(info && sameEventCodes(info).includes('EAN'))) {
    const message = `the message lasts ${Math.ceil(secondsOf(sound))} s, and is cut at ${MAX_SECONDS} s`;
    changes.push({ code: 'eas-audio.message-cut', message });
    sound = cutTo(sound, MAX_SECONDS);
  }

  const middle = sound ? [attentionTone(), silence(1), sound, silence(1)] : [];
  const wav = writeWav(inSequence([silence(0.5), ...sentThrice(header), ...middle, ...sentThrice(END_OF_MESSAGE)]));
  return { outcome: 'accepted', header, wav, message: recording ? 'recording' : sound ? 'speech' : 'none', changes };
}

const isAudible = ({ samples }: Sound): boolean => samples.some((level) => level !== 0);

/** The first that can be played. Where none can, each is named. */
function recordingOf({ resource }: Info, changes: Change[]): Sound | undefined {
  const unused: Change[] = [];
  for (const { resourceDesc, derefUri } of resource.filter(isBroadcastAudio)) {
    const sound = derefUri === undefined ? undefined : readWav(Buffer.from(derefUri, 'base64'));
    if (sound && isAudible(sound)) return sound;
    const why =
      derefUri === undefined ? 'it is a link, which is not fetched' : sound ? 'it is silent' : 'it is no PCM WAV';
    unused.push({
      code: 'eas-audio.recording-unused',
      message: `the audio ${quote(resourceDesc)} is left out: ${why}`,
    });
  }
  changes.push(...unused);
  return undefined;
}
