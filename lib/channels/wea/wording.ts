// The words of the texts that are built where a sender wrote none.
import type { Info, ResponseType } from '../../cap/model.ts';
import { sameEventCodes } from '../../cap/named-values.ts';
import { SAME_EVENTS } from '../same/events.ts';
import type { WeaLanguage } from './language.ts';

/** The response types that WEA allows, the most protective first. */
export const ACTIONS = ['Evacuate', 'Shelter', 'Avoid', 'Execute', 'Prepare', 'Monitor'] as const;
type Action = (typeof ACTIONS)[number];

export interface Wording {
  test: string;
  noAction: string;
  here: string;
  area: string;
  from: string;
  until: string;
  now: string;
  months: readonly string[];
  day: (month: string, day: number) => string;
  actions: Record<Action, string>;
  events: ReadonlyMap<string, string>;
}

const SPANISH_EVENTS = {
  AVW: 'Aviso de avalancha',
  BLU: 'Alerta Azul',
  CAE: 'Alerta AMBER',
  CDW: 'Aviso de peligro civil',
  CEM: 'Emergencia civil',
  DMO: 'Demostración',
  DSW: 'Aviso de tormenta de polvo',
  EAN: 'Emergencia nacional',
  EQW: 'Aviso de terremoto',
  EVI: 'Evacuación inmediata',
  EWW: 'Aviso de vientos extremos',
  FFW: 'Aviso de inundación repentina',
  FRW: 'Aviso de incendio',
  HMW: 'Aviso de materiales peligrosos',
  HUW: 'Aviso de huracán',
  LAE: 'Emergencia local',
  LEW: 'Aviso policial',
  MEP: 'Persona desaparecida y en peligro',
  NPT: 'Prueba nacional',
  NUW: 'Aviso de central nuclear',
  RHW: 'Aviso de peligro radiológico',
  RMT: 'Prueba mensual',
  RWT: 'Prueba semanal',
  SPW: 'Aviso de refugio en el lugar',
  SQW: 'Aviso de ráfagas de nieve',
  SSW: 'Aviso de marejada ciclónica',
  SVR: 'Aviso de tormenta severa',
  TOE: 'Falla del servicio 911',
  TOR: 'Aviso de tornado',
  TSW: 'Aviso de tsunami',
  VOW: 'Aviso de volcán',
};

export const WORDING: Record<WeaLanguage, Wording> = {
  'en-US': {
    test: 'TEST',
    noAction: 'No action is needed',
    here: 'in this area',
    area: 'Area',
    from: 'from',
    until: 'until',
    now: 'now',
    months: 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' '),
    day: (month, day) => `${month} ${day}`,
    actions: {
      Evacuate: 'Evacuate',
      Shelter: 'Take shelter',
      Avoid: 'Avoid the area',
      Execute: 'Follow official instructions',
      Prepare: 'Prepare to act',
      Monitor: 'Check local media',
    },
    events: new Map([...SAME_EVENTS, ['CAE', 'AMBER Alert']]),
  },
  'es-US': {
    test: 'PRUEBA',
    noAction: 'No tiene que hacer nada',
    here: 'en esta zona',
    area: 'Zona',
    from: 'desde',
    until: 'hasta',
    now: 'ya',
    months: 'ene feb mar abr may jun jul ago sep oct nov dic'.split(' '),
    day: (month, day) => `${day} ${month}`,
    actions: {
      Evacuate: 'Evacúe',
      Shelter: 'Busque refugio',
      Avoid: 'Evite la zona',
      Execute: 'Siga las instrucciones oficiales',
      Prepare: 'Prepárese',
      Monitor: 'Consulte los medios locales',
    },
    events: new Map(Object.entries(SPANISH_EVENTS)),
  },
};

const IMPLIED: Record<string, ResponseType> = {
  EVI: 'Evacuate',
  SPW: 'Shelter',
  TOR: 'Shelter',
  SVR: 'Shelter',
  EWW: 'Shelter',
};

export function actionOf(info: Info, { actions, now }: Wording): string {
  const asked = [...info.responseType, IMPLIED[sameEventCodes(info)[0] ?? '']];
  // Which of the two applies to whom is more than a few words can say.
  if (asked.includes('Evacuate') && asked.includes('Shelter')) return actions.Execute;
  const action = ACTIONS.find((each) => asked.includes(each)) ?? 'Monitor';
  const isAtOnce = info.urgency === 'Immediate' && (action === 'Evacuate' || action === 'Shelter');
  return isAtOnce ? `${actions[action]} ${now}` : actions[action];
}
