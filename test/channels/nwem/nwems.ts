// One conforming NWEM, and ways to see what the channel makes of an alert.
import { expect } from 'vitest';
import type { Alert, Info } from '../../../lib/cap/model.ts';
import { adaptToNwem, type NwemOptions } from '../../../lib/channels/nwem/adapt.ts';
import { readAlert, writeAlert } from '../../../lib/index.ts';
import { anAlert, pair, type AlertOptions } from '../../support/alerts.ts';

export const SENT = '2026-04-12T14:05:00-05:00';

export const areaOf = (areaDesc: string, valueName: string, ...values: string[]) => ({
  areaDesc,
  polygon: [],
  circle: [],
  geocode: values.map((value) => pair(valueName, value)),
});

const NWEM_INFO: Partial<Info> = {
  event: 'Immediate Evacuation Warning',
  effective: SENT,
  senderName: 'Example County EMA,Sampleton,KY',
  headline: 'LEAVE THE RAIL YARD AREA NOW',
  description: 'A TANK CAR IS LEAKING.',
  instruction: 'GO SOUTH.',
  area: [areaOf('Daviess', 'fips', '21059')],
};

export const anNwem = ({ info = {}, ...fields }: AlertOptions = {}) =>
  anAlert({ sent: SENT, ...fields, info: [info].flat().map((changes) => ({ ...NWEM_INFO, ...changes })) });

export const cap11 = (alert: Alert) => writeAlert(alert, '1.1').xml;
export const readAsNwem = (alert: Alert) => readAlert(cap11(alert), { profile: 'nwem' });

/** Adapts an alert that must be carried, and checks that the result keeps the profile. */
export function adapted(alert: Alert, options?: NwemOptions) {
  const result = adaptToNwem(alert, options);
  if (result.outcome !== 'ready') throw new Error(`${result.outcome}: ${result.reason}`);
  expect(readAsNwem(result.alert).findings.filter(({ level }) => level !== 'warning')).toEqual([]);
  return {
    ...result,
    info: result.alert.info[0],
    codes: result.changes.map(({ code }) => code),
    said: (code: string) => result.changes.find((change) => change.code === code)?.message,
  };
}

export const refusal = (outcome: 'skipped' | 'rejected', reason: RegExp) => ({
  outcome,
  reason: expect.stringMatching(reason),
});

/** Such as `WORD WORD WORD.` */
export const sentenceOf = (words: number, word = 'WORD') => `${Array(words).fill(word).join(' ')}.`;
