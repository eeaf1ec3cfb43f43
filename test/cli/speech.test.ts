import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { renderSpokenEas, speak } from '../../cli/speech.ts';
import { writeWav } from '../../lib/channels/eas/wav.ts';
import { renderEas } from '../../lib/index.ts';
import { accepted, embedded, note, partsOf } from '../channels/eas/audio-parts.ts';
import { anAlert } from '../support/alerts.ts';

const SPEAKS = '/bin/cat "$HERE/voice.wav"';

/** Leaves on the PATH only an espeak-ng that runs this script, or none. Gives a way to read what it was asked. */
function withEspeak(script?: string) {
  const folder = mkdtempSync(join(tmpdir(), 'capgw-speech-'));
  writeFileSync(join(folder, 'voice.wav'), writeWav(note(300, 2)));
  if (script !== undefined) {
    const lines = ['#!/bin/sh', `HERE='${folder}'`, '{ echo "$@"; /bin/cat; } >> "$HERE/asked"', script];
    writeFileSync(join(folder, 'espeak-ng'), lines.join('\n'), { mode: 0o755 });
  }
  vi.stubEnv('PATH', folder);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  return () => readFileSync(join(folder, 'asked'), 'utf8').trimEnd().split('\n');
}

test.each([
  ['en-US', 'en-us'],
  ['es-US', 'es-419'],
])("speaks the alert's text in %s with the voice %s", (language, voice) => {
  const asked = withEspeak(SPEAKS);
  const alert = anAlert({ info: { language } });
  const { wav, message, changes } = accepted(renderSpokenEas(alert, { language }));
  expect([message, changes]).toEqual(['speech', []]);
  expect(asked()).toEqual([`-v ${voice} -b 1 --stdin --stdout`, renderEas(alert, { language }).text]);
  expect(partsOf(wav)[4].levelAt(300)).toBeCloseTo(0.5);
});

test('pauses for a second at a cut, and passes on no phoneme brackets', () => {
  const asked = withEspeak(SPEAKS);
  const parts = partsOf(writeWav(speak('Leave***[[now]]***', 'en-US').sound!));
  expect(parts.map(({ pause }) => pause)).toEqual([expect.closeTo(1), expect.closeTo(0)]);
  expect([asked()[1], asked()[3].trim()]).toEqual(['Leave', 'now']);
});

test.each([
  ['is not installed', undefined],
  ['failed: no such voice', 'echo "no such voice" >&2; exit 1'],
  ['gave no WAV', 'echo hello'],
])('still gives the headers where espeak-ng %s, and says so', (fault, script) => {
  withEspeak(script);
  expect(renderSpokenEas(anAlert())).toMatchObject({
    message: 'none',
    changes: [
      { code: 'eas-audio.message-missing' },
      { code: 'eas-audio.speech-failed', message: expect.stringContaining(fault) },
    ],
  });
});

test('needs no espeak-ng for an alert with a recording', () => {
  withEspeak();
  const alert = anAlert({ info: embedded(writeWav(note(440, 1))) });
  expect(renderSpokenEas(alert)).toMatchObject({ message: 'recording', changes: [] });
});
