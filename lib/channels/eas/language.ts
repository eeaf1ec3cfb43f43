import type { Alert, Info } from '../../cap/model.ts';
import { languageOf, primaryLanguage } from '../../cap/named-values.ts';

/** The first info in the station's language, else the first in English. An exact tag wins over a related one. */
export function infoFor(alert: Alert, language = 'en-US'): Info | undefined {
  for (const tag of [language, 'en-US']) {
    const info =
      alert.info.find((each) => languageOf(each).toLowerCase() === tag.toLowerCase()) ??
      alert.info.find((each) => primaryLanguage(languageOf(each)) === primaryLanguage(tag));
    if (info) return info;
  }
  return undefined;
}

/** Stations may air other languages after their own, and read the first info of each. */
export function onePerLanguage(infos: readonly Info[], chosen: Info): Info[] {
  const first = new Map([[primaryLanguage(languageOf(chosen)), chosen]]);
  return infos.filter((info) => {
    const language = primaryLanguage(languageOf(info));
    if (!first.has(language)) first.set(language, info);
    return first.get(language) === info;
  });
}
