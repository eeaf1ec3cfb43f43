// Alerts as a station gets them: written out, read back, and translated.
import { translate, type Activation, type Station } from '../../../lib/channels/eas/translate.ts';
import { readAlert } from '../../../lib/index.ts';
import { anAlert, pair, xmlOf, type AlertOptions } from '../../support/alerts.ts';

export const SENT = '2026-04-12T14:05:00-05:00';

export function translated(options: AlertOptions = {}, station?: Station) {
  const { alert, findings } = readAlert(xmlOf(anAlert({ sent: SENT, ...options })));
  if (!alert) throw new Error(`not usable: ${JSON.stringify(findings)}`);
  return translate(alert, station);
}

export function aired(options?: AlertOptions, station?: Station) {
  const translation = translated(options, station);
  if (translation.outcome !== 'activate') throw new Error(`not aired: ${JSON.stringify(translation)}`);
  return translation;
}

export const codesOf = ({ changes }: Activation) => changes.map(({ code }) => code);

export const event = (...codes: string[]) => ({ eventCode: codes.map((code) => pair('SAME', code)) });

/** EAS-ORG is CIV unless it is given. */
export const parameters = (values: Record<string, string>) => ({
  parameter: Object.entries({ 'EAS-ORG': 'CIV', ...values }).map(([name, value]) => pair(name, value)),
});

/** Kentucky's first counties, from 021001. */
export const counties = (count: number) => Array.from({ length: count }, (_, index) => `0${21001 + 2 * index}`);
