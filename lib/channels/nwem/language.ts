import type { Info } from '../../cap/model.ts';
import { languageOf, primaryLanguage } from '../../cap/named-values.ts';

export type NwemLanguage = 'en' | 'es';

/** `sp-US` is no real tag for Spanish, but it is the one that HazCollect takes. */
export const LANGUAGE_TAGS: Record<NwemLanguage, string> = { en: 'en-US', es: 'sp-US' };

/** Nothing for a language that HazCollect does not carry. */
export function nwemLanguageOf(info: Info): NwemLanguage | undefined {
  const language = primaryLanguage(languageOf(info));
  return language === 'en' || language === 'es' ? language : undefined;
}
