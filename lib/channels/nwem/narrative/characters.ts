// Folds typography and accents into plain characters. What Unicode's own folding would get wrong is done first.
import { spellForbidding } from '../../forbidding.ts';
import { WORDS, type Words } from './words.ts';

/** Letters that have no decomposition, and signs that have a plain twin. */
// prettier-ignore
const PLAIN: Record<string, string> = {
  Æ: 'AE', æ: 'ae', Œ: 'OE', œ: 'oe', Ø: 'O', ø: 'o', Ł: 'L', ł: 'l', Đ: 'D', đ: 'd', Ð: 'D', ð: 'd', Þ: 'TH', þ: 'th',
  ı: 'i', ẞ: 'SS', '⁄': '/', '∕': '/', '−': '-', '‐': '-', '‒': '-', '–': '-', '―': '—', '、': ',', '。': '.',
};
const HAS_PLAIN = new RegExp(`[${Object.keys(PLAIN).join('')}]`, 'g');

const RADIATION: Record<string, string> = { α: 'alpha', β: 'beta', γ: 'gamma' };

export function foldCharacters(text: string, words: Words): string {
  const folded = text
    .replace(/\r\n?|[\v\f\u0085\u2028\u2029]/g, '\n')
    // Without its tilde, the Spanish for "year" is a part of the body.
    .replace(/\b(a)(?:ñ|n\u0303)(os?)\b/gi, '$1ni$2')
    .replace(/[‘’‚‛′´`ʻʼ‹›]/g, "'")
    .replace(/[“”„‟″«»]|''/g, '"')
    // Marks go before folding too, since it sorts a run of them in quadratic time.
    .replace(/[\p{M}\p{Cf}™®©℠]/gu, '')
    .replace(/[^\P{Cc}\n]|[^\P{Zs} ]/gu, ' ')
    .replace(/(?<=\d)(?=[¼-¾⅐-⅞])/g, ' ')
    .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, (raised) => ` ${exponent(raised, words)} `)
    .replace(/№|\bN\.?[º°](?= ?\d)/gi, ` ${words.number} `)
    .replace(/˚|º(?= ?(?:[CF]\b|[\d.]{1,8}'))/g, '°')
    // Folded to an O, this would make 45 read as 450. It is typed for degrees, but in Spanish is also an ordinal's sign.
    .replace(/(?<=\d)[ .]?º/g, words === WORDS.es ? ' ' : '°')
    .replace(/[µμ]g\b/g, ` ${words.micrograms}`)
    .replace(/[µμ](?=[A-Za-z])/g, ' micro')
    .replace(/(?<!\p{L})[αβγ](?!\p{L})/gu, (letter) => RADIATION[letter] ?? letter)
    // These decompose into a sign and a stroke, and would say the opposite without the stroke.
    .replace(/≠/g, ` ${words.notEqual} `)
    .replace(/[≮≱]/g, (sign) => (sign === '≮' ? '≥' : '<'))
    .replace(/[≯≰]/g, (sign) => (sign === '≯' ? '≤' : '>'))
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(HAS_PLAIN, (character) => PLAIN[character] ?? character)
    .replace(/ {2,}/g, ' ');
  // The sign stays, to be named as lost.
  return spellForbidding(folded, (sign, meansNo) => (meansNo ? ` ${words.no}${sign}` : `(${words.warning})${sign}`));
}

/** Plain folding would make 10³ read as 103. */
function exponent(raised: string, words: Words): string {
  if (raised === '²') return words.squared;
  return raised === '³' ? words.cubed : `${words.power} ${raised}`;
}
