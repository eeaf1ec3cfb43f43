// Web and e-mail addresses, and the HTML that some senders leave in their text.
import type { Word, Words } from './words.ts';

// prettier-ignore
const ENTITIES: Record<string, string> = {
  amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ', deg: '°', lsquo: '‘', rsquo: '’', ldquo: '“', rdquo: '”',
  ndash: '–', mdash: '—', hellip: '…', bull: '•', iexcl: '¡', iquest: '¿', ntilde: 'ñ',
};

export function stripMarkup(text: string): string {
  return text
    .replace(/<a (?:[^<>]{0,200} )?href=["']([^"'<>]{1,500})["'][^<>]{0,200}>/gi, ' $1 ')
    .replace(/<\/?(?:br|p|div|li|ul|ol|tr|table|h[1-6])(?: [a-z-]{1,20}=[^<>]{1,200})? ?\/?>/gi, '\n')
    .replace(/<\/?(?:a|b|i|u|em|strong|span|font)(?: [a-z-]{1,20}=[^<>]{1,200})?>/gi, '')
    .replace(/&([a-z]{2,6});/g, (entity, name: string) => ENTITIES[name] ?? entity)
    .replace(/&([a-z])(?:acute|grave|tilde|uml);/gi, '$1')
    .replace(/&#(\d{2,6}|x[\da-f]{2,5});/gi, (_entity, number: string) => String.fromCodePoint(Number(`0${number}`)));
}

/** In an address a sign is part of what must be typed, so it is named, never read for its sense. */
const SIGN_NAMES: Record<string, Word> = {
  '@': 'atSign',
  _: 'underscore',
  '?': 'questionMark',
  '=': 'equals',
  '&': 'ampersand',
  '#': 'poundKey',
  '%': 'percent',
  '~': 'tilde',
  ':': 'colon',
  ',': 'comma',
};

/** Starts only where a run of its characters does, and leaves the punctuation that follows it to the sentence. */
const TOKEN = /(?<![\w@])\w(?:[\w./+\-@?=&#%~:,]*[\w/])?/g;
const SCHEME = /^(?:https?:\/\/|mailto:)/i;
const WEB_ADDRESS = /^(?:www\.|(?:[a-z\d-]{1,63}\.){1,6}[a-z]{2,24}\/)/i;
const EMAIL_ADDRESS = /^[\w.+%-]{1,64}@[a-z\d-]{1,63}\.[a-z\d]/i;

export function spellLinks(text: string, words: Words): { text: string; fragileLinks: string[] } {
  const fragile = new Set<string>();
  const spaced = text.replace(/(?<=\S)(?=https?:\/\/)/gi, ' ');
  let [spelt, from] = ['', 0];
  for (const { 0: token, index } of spaced.matchAll(TOKEN)) {
    if (!SCHEME.test(token) && !WEB_ADDRESS.test(token) && !EMAIL_ADDRESS.test(token)) continue;
    const address = token.replace(SCHEME, '');
    const path = address.indexOf('/');
    if (path >= 0 && /[a-z]/.test(address.slice(path))) fragile.add(token);
    spelt += spaced.slice(from, index) + nameSigns(address, words);
    from = index + token.length;
  }
  return { text: spelt + spaced.slice(from), fragileLinks: [...fragile] };
}

function nameSigns(address: string, words: Words): string {
  return address.replace(/[^a-z\d./+-]/gi, (sign) => {
    const name = SIGN_NAMES[sign];
    return name ? ` ${words[name]} ` : sign;
  });
}
