// An NWEM has one info. This picks it, and says what is lost with the others.
import { nameSome, quote, type Change } from '../../cap/finding.ts';
import type { Alert, Info } from '../../cap/model.ts';
import { languageOf, primaryLanguage } from '../../cap/named-values.ts';
import { fitAreas, type FittedAreas } from './areas.ts';
import type { Authority } from './authority.ts';
import { fitEvent } from './event-code.ts';
import { LANGUAGE_TAGS, nwemLanguageOf, type NwemLanguage } from './language.ts';
import { change, rejected, type Outcome, type Refusal } from '../outcome.ts';
import { fitTimes } from './timing.ts';

export interface Choice extends Omit<FittedAreas, 'area'> {
  /** With its language, event, times and areas fitted. */
  info: Info & { expires: string };
  language: NwemLanguage;
}

/** Trying an info can mean listing every county, so an alert with thousands of infos must not have them all tried. */
const MOST_TRIED = 50;

/** The first info that HazCollect can take: in the language wanted, else in its other language. */
export function chooseInfo(alert: Alert, wanted: string, authority: Authority): Outcome<Choice> {
  const rank = (info: Info): number => {
    const language = nwemLanguageOf(info);
    return language === primaryLanguage(wanted) ? 0 : language === 'en' ? 1 : language === 'es' ? 2 : 3;
  };
  const refusals: Refusal[] = [];
  for (const info of alert.info.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_TRIED)) {
    const fitted = fitInfo(alert, info, authority);
    if (fitted.outcome === 'ready') {
      return { ...fitted, changes: [...choiceChanges(alert, info, wanted), ...fitted.changes] };
    }
    refusals.push(fitted);
  }
  const noInfo =
    alert.msgType === 'Cancel' || alert.msgType === 'Error' ? ', and no earlier NWEM to complete it from' : '';
  return refusals.find(({ outcome }) => outcome === 'rejected') ?? refusals[0] ?? rejected(`there is no info${noInfo}`);
}

function fitInfo(alert: Alert, original: Info, authority: Authority): Outcome<Choice> {
  const named = fitEvent(original);
  if (named.outcome !== 'ready') return named;
  const times = fitTimes(alert, original);
  if (times.outcome !== 'ready') return times;
  const language = nwemLanguageOf(original);
  if (!language) {
    return rejected(`the language is ${languageOf(original)}; HazCollect takes English, and Spanish for Puerto Rico`);
  }
  const areas = fitAreas(original.area, authority);
  if (areas.outcome !== 'ready') return areas;
  if (language === 'es' && areas.places.some(({ state }) => state !== 'PR')) {
    return rejected('the text is Spanish, which HazCollect takes only for Puerto Rico');
  }

  const tag = LANGUAGE_TAGS[language];
  const retagged = change('nwem.language', `language was ${original.language ?? 'absent'}; HazCollect needs ${tag}`);
  const changes = [
    ...(original.language === tag ? [] : [retagged]),
    ...named.changes,
    ...times.changes,
    ...areas.changes,
  ];
  const { event, eventCode } = named;
  const { effective, expires } = times;
  const { area, places, wholeStates } = areas;
  const info = { ...original, language: tag, event, eventCode, effective, expires, area };
  return { outcome: 'ready', info, language, places, wholeStates, changes };
}

function choiceChanges(alert: Alert, chosen: Info, wanted: string): Change[] {
  const position = alert.info.indexOf(chosen);
  const others = alert.info.filter((_, index) => index !== position);
  if (others.length === 0) return [];

  const kept = new Set(chosen.area.flatMap(({ geocode }) => geocode.map(({ value }) => value)));
  const elsewhere = others
    .flatMap(({ area }) => area)
    .filter(({ geocode }) => geocode.some(({ value }) => !kept.has(value)))
    .map(({ areaDesc }) => quote(areaDesc));
  const dropped = nameSome(
    others.map((info) => `${quote(info.event)} in ${languageOf(info)}`),
    10,
  );
  const instead = nwemLanguageOf(chosen) === primaryLanguage(wanted) ? '' : `, since none in ${wanted} can go`;
  const lost = elsewhere.length > 0 ? `, and with that ${nameSome([...new Set(elsewhere)])}` : '';
  const message = `an NWEM has one info: number ${position + 1} is used${instead}; left out is ${dropped}${lost}`;
  return [change('nwem.infos-dropped', message)];
}
