// The basic GSM 7-bit alphabet, in which one character takes one place of the 90 or the 360.
import { nameSome, quote } from '../../cap/finding.ts';
import { spellForbidding } from '../forbidding.ts';

const OUTSIDE = /[^A-Za-z\d \r\n@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ!"#¤%&'()*+,\-./:;<=>?¡ÄÖÑÜ§¿äöñüà]/gu;
const BANNED = /[{}|\\^~[\]]/;

// prettier-ignore
const STAND_INS: readonly (readonly [characters: string, standIn: string])[] = [
  ['‘’‚‛′´`ʻʼ‹›', "'"], ['“”„‟″«»', '"'], ['‐‑‒–—―−•·~', '-'], ['[{', '('], [']}', ')'], ['|\\⁄∕', '/'],
  ['°˚', ' deg '], ['€', 'EUR'], ['¢', 'c'], ['×', 'x'], ['±', '+/-'], ['≤', '<='], ['≥', '>='], ['≠', '<>'],
  ['→', '->'], ['←', '<-'], ['µμ', 'u'], ['Œ', 'OE'], ['œ', 'oe'], ['Ł', 'L'], ['ł', 'l'], ['Đ', 'D'], ['đ', 'd'],
];
const STAND_IN = new Map(
  STAND_INS.flatMap(([characters, standIn]) => Array.from(characters, (each) => [each, standIn] as const)),
);

const outside = (text: string): string[] => [...new Set(text.match(OUTSIDE))];

/** Those that IPAWS refuses in a text for phones. */
export const bannedCharacters = (text: string): string[] => outside(text).filter((each) => BANNED.test(each));
/** The others that the alphabet lacks. */
export const foreignCharacters = (text: string): string[] => outside(text).filter((each) => !BANNED.test(each));

export const nameCharacters = (characters: readonly string[]): string => nameSome(characters.map(quote), 10);

/** A text that is in the alphabet already comes back as it is. A letter or sign with no stand-in becomes `?`. */
export function toGsm(text: string): string {
  if (outside(text).length === 0) return text;
  const unadorned = text.replace(/\p{M}{4,}|\ufe0f/gu, '');
  return (
    // "No" is the same word in Spanish.
    spellForbidding(unadorned, (_sign, meansNo) => (meansNo ? ' NO ' : ' (!) '))
      .normalize('NFC')
      // Plain folding would make 1½ read as 11/2, 10³ as 103 and ~5 as -5.
      .replace(/(?<=\d)(?=[¼-¾⅐-⅞])/g, ' ')
      .replace(/(?<=\d)\^|(?<=\d)(?=[⁻⁰¹²³⁴-⁹])/g, '**')
      .replace(/[~≈](?= ?\d)/g, 'approx. ')
      .replace(OUTSIDE, standInFor)
      .replace(/ {2,}/g, ' ')
      .trim()
  );
}

function standInFor(character: string): string {
  const known = STAND_IN.get(character);
  if (known !== undefined) return known;
  if (/[\p{M}\p{Cf}\p{Emoji_Modifier}]/u.test(character)) return '';
  if (/[\s\p{Cc}\p{Extended_Pictographic}]/u.test(character)) return ' ';
  // A sign with a stroke through it would say the opposite without the stroke.
  const parts = character.normalize('NFKD');
  return parts === character || parts.includes('\u0338') ? '?' : parts.replace(OUTSIDE, standInFor);
}
