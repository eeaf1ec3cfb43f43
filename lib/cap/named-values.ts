import type { Info, NamedValue } from './model.ts';

/** Real senders write names such as `SAME` and `BLOCKCHANNEL` in any letter case. */
export function isNamed({ valueName }: NamedValue, name: string): boolean {
  return valueName === name || (valueName.length === name.length && valueName.toUpperCase() === name.toUpperCase());
}

/** The values under a name, in document order. An empty value counts as absent. */
export function valuesNamed(pairs: readonly NamedValue[], name: string): string[] {
  const values: string[] = [];
  for (const pair of pairs) if (isNamed(pair, name) && pair.value !== '') values.push(pair.value);
  return values;
}

export function parameterValues(info: Info, name: string): string[] {
  return valuesNamed(info.parameter, name);
}

/** An info's SAME event codes, in upper case, once each. */
export function sameEventCodes(info: Info): string[] {
  return [...new Set(valuesNamed(info.eventCode, 'SAME').map((code) => code.toUpperCase()))];
}

/** Whether a geocode is a SAME location. `FIPS6` is its older name. */
export function isSameGeocode(geocode: NamedValue): boolean {
  return geocode.value !== '' && (isNamed(geocode, 'SAME') || isNamed(geocode, 'FIPS6'));
}

export function sameLocations(geocodes: readonly NamedValue[]): string[] {
  return geocodes.filter(isSameGeocode).map(({ value }) => value);
}

export function languageOf(info: Info): string {
  return info.language ?? 'en-US';
}

/** `es` for `es-US`, and also for `sp-US`, which older US documents use for Spanish. */
export function primaryLanguage(tag: string): string {
  const primary = tag.toLowerCase().replace(/-.*/, '');
  return primary === 'sp' ? 'es' : primary;
}
