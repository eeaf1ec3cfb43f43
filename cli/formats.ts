// What `capgw render --to` can make.
import type { Change } from '../lib/cap/finding.ts';
import type { Alert } from '../lib/cap/model.ts';
import type { Reading, UsableReading } from '../lib/cap/read.ts';
import { SIGNATURE_DROPPED, writeAlert } from '../lib/cap/write.ts';
import { renderEas } from '../lib/channels/eas/render.ts';
import { TONES_WARNING } from '../lib/channels/eas/render-audio.ts';
import type { Station } from '../lib/channels/eas/translate.ts';
import { renderNwem, type NwemSettings } from '../lib/channels/nwem/render.ts';
import { renderWea, type WeaOptions } from '../lib/channels/wea/render.ts';
import type { PayloadView } from '../lib/gateway/destination.ts';
import { renderSpokenEas } from './speech.ts';

export type ChannelSettings = Station & NwemSettings & WeaOptions;

interface Rendering {
  output?: string | Buffer | undefined;
  warning?: string;
  changes?: Change[];
  /** Why the channel would not carry it. */
  refusal?: string | undefined;
}

export interface Renderer {
  /** A destination's settings suit this format if its payload has this form. */
  form: PayloadView['form'];
  /** Not for a terminal. */
  isBinary?: boolean;
  render(reading: Reading, settings: ChannelSettings): Rendering;
}

const asJson = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

function ifUsable(render: (reading: UsableReading, settings: ChannelSettings) => Rendering): Renderer['render'] {
  return (reading, settings) => (reading.usable ? render(reading, settings) : { refusal: 'not a usable alert' });
}

function capOf(version: '1.1' | '1.2'): Renderer {
  return {
    form: 'CAP',
    render: ifUsable(({ alert, signed }) => {
      const { xml, changes } = writeAlert(alert, version);
      return { output: xml, changes: signed ? [...changes, SIGNATURE_DROPPED] : changes };
    }),
  };
}

interface Verdict {
  outcome: 'accepted' | 'ignored' | 'rejected';
  reason?: string | undefined;
  changes: Change[];
}

/** For the channels whose verdict is printed as JSON, whatever it is. `blank` is what a refusal has of the rest. */
function verdictOf(
  form: Renderer['form'],
  judge: (alert: Alert, settings: ChannelSettings) => Verdict,
  blank = {},
): Renderer {
  return {
    form,
    render(reading, settings) {
      const firstError = reading.findings.find(({ level }) => level === 'error')?.message;
      const { changes, ...result }: Verdict = reading.usable
        ? judge(reading.alert, settings)
        : { outcome: 'rejected', reason: firstError, ...blank, changes: [] };
      const refusal = result.outcome === 'accepted' ? undefined : `${result.outcome}: ${result.reason ?? ''}`;
      const losesSignature = reading.usable && reading.signed && 'cap' in result;
      return { output: asJson(result), changes: losesSignature ? [...changes, SIGNATURE_DROPPED] : changes, refusal };
    },
  };
}

function easAudio({ alert }: UsableReading, station: Station): Rendering {
  const audio = renderSpokenEas(alert, station);
  if (audio.outcome !== 'accepted') return { refusal: `${audio.outcome}: ${audio.reason}` };
  return { output: audio.wav, changes: audio.changes, warning: TONES_WARNING };
}

function nwemAs(part: 'cap' | 'text'): Renderer {
  return {
    form: 'NWEM',
    render: ifUsable(({ alert, signed }, settings) => {
      const { outcome, reason, changes, [part]: output } = renderNwem(alert, settings);
      if (outcome !== 'accepted') return { refusal: `${outcome}: ${reason ?? ''}` };
      return { output, changes: signed ? [...changes, SIGNATURE_DROPPED] : changes };
    }),
  };
}

export const FORMATS = {
  json: { form: 'CAP', render: ifUsable(({ alert }) => ({ output: asJson(alert) })) },
  'cap-1.1': capOf('1.1'),
  'cap-1.2': capOf('1.2'),
  eas: verdictOf('EAS', renderEas),
  'eas-audio': { form: 'EAS', isBinary: true, render: ifUsable(easAudio) },
  nwem: nwemAs('cap'),
  'nwem-text': nwemAs('text'),
  wea: verdictOf('WEA', renderWea, { texts: [] }),
} satisfies Record<string, Renderer>;

export type Format = keyof typeof FORMATS;
