// What `capgw render --to` can make.
import type { Change } from '../lib/cap/finding.ts';
import type { Reading, UsableReading } from '../lib/cap/read.ts';
import { SIGNATURE_DROPPED, writeAlert } from '../lib/cap/write.ts';
import { renderEas, type EasRendering } from '../lib/channels/eas/render.ts';
import type { Station } from '../lib/channels/eas/translate.ts';
import { renderNwem, type NwemSettings } from '../lib/channels/nwem/render.ts';

export type ChannelSettings = Station & NwemSettings;

interface Rendering {
  output?: string | undefined;
  changes?: Change[];
  /** Why the channel would not carry it. */
  refusal?: string | undefined;
}

interface Renderer {
  /** The type of the destinations whose settings suit it. */
  destinationType: string;
  render(reading: Reading, settings: ChannelSettings): Rendering;
}

const asJson = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

function ifUsable(render: (reading: UsableReading, settings: ChannelSettings) => Rendering): Renderer['render'] {
  return (reading, settings) => (reading.usable ? render(reading, settings) : { refusal: 'not a usable alert' });
}

function capOf(version: '1.1' | '1.2'): Renderer {
  return {
    destinationType: 'webhook',
    render: ifUsable(({ alert, signed }) => {
      const { xml, changes } = writeAlert(alert, version);
      return { output: xml, changes: signed ? [...changes, SIGNATURE_DROPPED] : changes };
    }),
  };
}

function eas(reading: Reading, station: Station): Rendering {
  const firstError = reading.findings.find(({ level }) => level === 'error')?.message;
  const { changes, ...result }: EasRendering = reading.usable
    ? renderEas(reading.alert, station)
    : { outcome: 'rejected', reason: firstError, changes: [] };
  const refusal = result.outcome === 'accepted' ? undefined : `${result.outcome}: ${result.reason ?? ''}`;
  return { output: asJson(result), changes, refusal };
}

function nwemAs(part: 'cap' | 'text'): Renderer {
  return {
    destinationType: 'hazcollect',
    render: ifUsable(({ alert, signed }, settings) => {
      const { outcome, reason, changes, [part]: output } = renderNwem(alert, settings);
      if (outcome !== 'accepted') return { refusal: `${outcome}: ${reason ?? ''}` };
      return { output, changes: signed ? [...changes, SIGNATURE_DROPPED] : changes };
    }),
  };
}

export const FORMATS = {
  json: { destinationType: 'webhook', render: ifUsable(({ alert }) => ({ output: asJson(alert) })) },
  'cap-1.1': capOf('1.1'),
  'cap-1.2': capOf('1.2'),
  eas: { destinationType: 'eas', render: eas },
  nwem: nwemAs('cap'),
  'nwem-text': nwemAs('text'),
} satisfies Record<string, Renderer>;

export type Format = keyof typeof FORMATS;
