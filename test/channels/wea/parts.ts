import type { Info } from '../../../lib/index.ts';
import { anArea, pair } from '../../support/alerts.ts';

export const SHORT = 'Chlorine leak at the Sample Street rail yard. Leave now and go south.';
export const LONG = `${SHORT} Shelter is open at Example High School.`;

/** The parameters of an info that was written for phones, with any of them changed, or left out as undefined. */
export function forPhones(changes: Record<string, string | undefined> = {}) {
  const values = { WEAHandling: 'Imminent Threat', CMAMtext: SHORT, CMAMlongtext: LONG, ...changes };
  return Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [pair(name, value)]));
}

export const SPANISH: Partial<Info> = {
  language: 'es-US',
  headline: 'Salga ahora',
  description: 'Hay una fuga de cloro.',
  instruction: 'Vaya al sur.',
  parameter: forPhones({ CMAMtext: 'Fuga de cloro. Salga ya.', CMAMlongtext: 'Fuga de cloro. Salga ya hacia el sur.' }),
};

export const shaped = (polygon: string[], circle: string[] = []) => ({
  area: [{ ...anArea('021059'), polygon, circle }],
});
export const BOW_TIE = '37,-87 38,-86 37,-86 38,-87 37,-87';
