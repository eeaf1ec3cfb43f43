import type { Info } from '../../cap/model.ts';
import { languageOf, primaryLanguage } from '../../cap/named-values.ts';

export type WeaLanguage = 'en-US' | 'es-US';

/** Nothing for a language that WEA does not carry. */
export function weaLanguageOf(info: Info): WeaLanguage | undefined {
  const language = primaryLanguage(languageOf(info));
  return language === 'en' || language === 'es' ? `${language}-US` : undefined;
}
