// Signs that stand for words, in text that is in capitals already.
import type { Word, Words } from './words.ts';

/** In order: a sign's special uses come before its general one. */
const MEANINGS: readonly (readonly [RegExp, Word])[] = [
  [/<=|≤/g, 'atMost'],
  [/>=|≥/g, 'atLeast'],
  [/!=/g, 'notEqual'],
  [/[-=]{1,2}>|[→⇒➔➜➡]/g, 'to'],
  [/<(?= ?-?\d)|(?<=\S )<(?= )/g, 'lessThan'],
  [/>(?= ?-?\d)|(?<=\S )>(?= )/g, 'moreThan'],
  [/±/g, 'plusOrMinus'],
  [/(?<=\d)~(?=\d)/g, 'to'],
  [/~(?= ?-?\d)|≈/g, 'about'],
  [/=/g, 'equals'],
  [/÷/g, 'dividedBy'],
  [/\^(?=-?\d)/g, 'power'],
  [/%/g, 'percent'],
  [/‰/g, 'perMille'],
  [/&/g, 'and'],
  [/(?<![A-Z\d])@(?=[A-Z])/g, 'atSign'],
  [/@/g, 'at'],
  [/(?<=\b(?:DIAL|PRESS|CALL|MARQUE|OPRIMA|PRESIONE) (?:THE |EL )?)#/g, 'poundKey'],
  [/(?<=\b(?:DIAL|PRESS|CALL|MARQUE|OPRIMA|PRESIONE) (?:THE |EL )?)\*(?!\*|[^ *]{1,20}\*)/g, 'star'],
  [/(?<=[^\n] )\*(?=\d{2,3}\b(?![^*\n]{0,40}\*))/g, 'star'],
  [/(?<![A-Z\d])#(?=[A-Z]{2})/g, 'hashtag'],
  [/#/g, 'number'],
  [/\$/g, 'dollars'],
  [/€/g, 'euros'],
  [/£/g, 'pounds'],
  [/¢/g, 'cents'],
  [/§/g, 'section'],
];

export function spellSymbols(text: string, words: Words): string {
  const undecorated = text
    // Rules, headings, and the separators of NWS products.
    .replace(/==+|##+|~~+|\$\$+|&&+|^ ?>>+|^ ?#(?= [A-Z])/gm, ' ')
    .replace(/<([A-Z][^<>\n]{0,200}[A-Z\d/])>/g, '($1)')
    .replace(/(?<=\d) ?[*×] ?(?=\d)|×/g, ' X ')
    // The space keeps a bullet before a number from being a minus sign.
    .replace(/^ ?(?:[•◦▪■●‣·►] ?|\* )/gm, '- ');
  return MEANINGS.reduce((spelt, [sign, word]) => spelt.replace(sign, ` ${words[word]} `), undecorated)
    .replace(/(?<=\d)—(?=\d)/g, '-')
    .replace(/[—|•◦▪■●‣·►]/g, ',')
    .replace(/[[{<]/g, '(')
    .replace(/[\]}>]/g, ')')
    .replace(/\\/g, '/')
    .replace(/'/g, '')
    .replace(/["*_~^¿¡]/g, ' ');
}
