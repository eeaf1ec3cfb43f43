import { quote } from '../../cap/finding.ts';
import type { Info, Resource } from '../../cap/model.ts';
import { inspectRecording, type Recording } from './recording.ts';

/** Of a message's sound, for any event but EAN. */
export const MAX_SECONDS = 120;

/** The IPAWS profile's name, and the two of its draft. */
const BROADCAST_CONTENT = /^EAS (Broadcast Content|(Streaming )?Audio)$/i;
const AUDIO_TYPE = /^audio\/(x-ipaws-(streaming-)?audio(-mp3|-wav)?|mpeg3?|mp3|x-mpeg|x-mp3|wave?|x-wav|vnd\.wave)$/i;

export interface AudioFault {
  code: 'eas.audio-unusable' | 'eas.audio-format' | 'eas.audio-length';
  message: string;
}

/** Whether a resource is meant to be the message's sound. Broadcast content may also be video or an image. */
export function isBroadcastAudio({ resourceDesc, mimeType = '' }: Resource): boolean {
  return BROADCAST_CONTENT.test(resourceDesc) && !/^(video|image)\//i.test(mimeType);
}

/** What is wrong with a message's audio. A `uri` is never fetched, so only embedded audio has its format checked. */
export function audioFaults(resource: Resource, event: string | undefined): AudioFault[] {
  const { resourceDesc, mimeType = '', uri = '', derefUri } = resource;
  const unusable = (why: string): AudioFault[] => [
    { code: 'eas.audio-unusable', message: `the audio cannot be played, so the text is spoken instead: ${why}` },
  ];
  // Parameters and stray spaces leave no doubt of the type; the ECIG guide's own national alert has such a space.
  const type = mimeType.replace(/;.*|\s/gs, '');
  if (!AUDIO_TYPE.test(type)) return unusable(`its mimeType, ${quote(mimeType)}, is not MP3 or WAV`);
  const canBeFetched = /^https?:\/\//i.test(uri);
  if (derefUri === undefined) {
    if (!canBeFetched) return unusable('it has no derefUri, and no http or https uri');
    const isWavStream = /streaming/i.test(resourceDesc + type) && /wav/i.test(type);
    return isWavStream ? [{ code: 'eas.audio-format', message: 'the stream is WAV; EAS asks for MP3' }] : [];
  }

  const recording = inspectRecording(Buffer.from(derefUri, 'base64'));
  if (!recording || recording.seconds === 0) {
    const why = `its derefUri holds ${recording ? 'a WAV with no samples' : 'neither MP3 nor WAV'}`;
    return canBeFetched
      ? [{ code: 'eas.audio-format', message: `only the audio's uri can be used: ${why}` }]
      : unusable(why);
  }
  const faults: AudioFault[] = [];
  if (!hasEasFormat(recording)) {
    const message =
      `the audio is ${describe(recording)}; EAS asks for mono MP3 at 64 kbit/s and 22.05 or 44.1 kHz, ` +
      'or mono 16-bit PCM WAV at 22.05 kHz';
    faults.push({ code: 'eas.audio-format', message });
  }
  if (recording.seconds > MAX_SECONDS && event !== 'EAN') {
    const message = `the audio lasts ${Math.ceil(recording.seconds)} s; stations cut it at ${MAX_SECONDS} s`;
    faults.push({ code: 'eas.audio-length', message });
  }
  return faults;
}

/** An info's resources, less the audio that no station could play. */
export function playableResources(info: Info, event: string): { resources: Resource[]; faults: AudioFault[] } {
  const checked = info.resource.map((resource) => ({
    resource,
    faults: isBroadcastAudio(resource) ? audioFaults(resource, event) : [],
  }));
  const playable = checked.filter(({ faults }) => faults.every(({ code }) => code !== 'eas.audio-unusable'));
  return { resources: playable.map(({ resource }) => resource), faults: checked.flatMap(({ faults }) => faults) };
}

function hasEasFormat({ format, channels, sampleRate, bitsPerSample, kilobitsPerSecond }: Recording): boolean {
  if (channels !== 1) return false;
  if (format === 'WAV') return bitsPerSample === 16 && sampleRate === 22050;
  return kilobitsPerSecond === 64 && (sampleRate === 22050 || sampleRate === 44100);
}

function describe({ format, channels, sampleRate, bitsPerSample, kilobitsPerSecond = 0 }: Recording): string {
  const coding =
    format === 'MP3' ? `${kilobitsPerSecond} kbit/s` : bitsPerSample ? `${bitsPerSample}-bit` : 'compressed';
  return `${channels === 1 ? 'mono' : `${channels}-channel`} ${coding} ${format} at ${sampleRate / 1000} kHz`;
}
