// Numbers, times, measures and money, in text that is in capitals already.
import type { NwemLanguage } from '../language.ts';
import { WORDS, type Word, type Words } from './words.ts';

export function spellNumbers(text: string, language: NwemLanguage): string {
  const words = WORDS[language];
  const plain = text
    // A point that starts a number would be lost in an ellipsis before it.
    .replace(/(?<![A-Z\d.)])\.(?=\d)/g, '0.')
    .replace(/(?<=\b1) ?(?=\(\d{3}\) ?\d{3}[-. ]\d{4})/g, '-')
    .replace(/\((\d{3})\)[ -]?(\d{3})[-. ]?(\d{4})(?!\d)/g, '$1-$2-$3')
    .replace(/(?<!\d)\d+(?:,\d+)+/g, (digits, at: number, all: string) =>
      withoutCommas(digits, before(all, at), after(all, at + digits.length), language),
    );
  return spellMoney(spellMeasures(spellColons(plain, words), words), words);
}

const CONTEXT = 30;
const before = (text: string, at: number): string => text.slice(Math.max(at - CONTEXT, 0), at);
const after = (text: string, at: number): string => text.slice(at, at + CONTEXT);

/** What is known by its number, which is then neither an amount nor a time. */
const THING = '(?:ROUTE|HIGHWAY|HWY|ROAD|EXIT|ZONE|ROOM|UNIT|BUILDING|APARTMENT|RUTA|CARRETERA|SALIDA|ZONA)';
/** With the numbers that are listed already, if there are any. */
const NUMBERED_THINGS = new RegExp(String.raw`\b${THING}S:? (?:\d+, ?)*(?:\d+,? (?:AND|OR|Y) )?$`);
const NUMBERED_THING = new RegExp(String.raw`\b${THING}S? $`);
/** As in "the road 2,500 residents use". */
const MENTIONED_THING = new RegExp(String.raw`\b(?:THE|AN?|THIS|THAT|EACH|ANY|YOUR|LA|UNA) (?:[A-Z]+ )?${THING} $`);
const LEADS_TO_A_LENGTH = /^ ?(?:'|(?:FEET|FOOT|FT|YARDS?|YDS?|MILES?|METERS?|METROS|PIES|K?M)\b)/;
const LEADS_TO_BLOCKS = /^(?:,? (?:AND|OR) \d+)? BLOCKS\b/;

const isNumbered = (lead: string): boolean => NUMBERED_THING.test(lead) && !MENTIONED_THING.test(lead);

function isList(digits: string, lead: string, rest: string): boolean {
  if (NUMBERED_THINGS.test(lead) || LEADS_TO_BLOCKS.test(rest)) return true;
  return isNumbered(lead) && /^\d+(?:,[1-9]\d\d)+$/.test(digits) && !LEADS_TO_A_LENGTH.test(rest);
}

/** A comma that is left becomes a pause, so that "routes 101,102" does not become route 101102. */
function withoutCommas(digits: string, lead: string, rest: string, language: NwemLanguage): string {
  if (isList(digits, lead, rest) || /\d[.:]$/.test(lead)) return digits;
  if (/^[1-9]\d{0,2}(?:,\d{3})+$/.test(digits)) return digits.replaceAll(',', '');
  return language === 'es' && /^(?:\d+,\d\d?|0,\d+)$/.test(digits) ? digits.replace(',', '.') : digits;
}

const CLOCK =
  /(?<!\d|\d:)([01]?\d|2[0-4]):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?(?!\d|:\d)( ?[AP](?:M\b|\. ?M\b\.?))?/g;
const RATIO = /\b(RATIOS?\b|PROPORCION\b)/;
/** These also stand near the hours of a supply point, so they make a proportion only of one part in so many. */
const MIXTURE = /\b(DILUT|SOLUTION|MIX|BLEACH|SCALE|DILU[CY]|SOLUCION|MEZCL|CLORO|ESCALA)/;
const LEADS_TO_A_TIME = /\b(AT|BY|UNTIL|FROM|AFTER|BEFORE|SINCE|LAS?) $/;
const LEADS_TO_AN_END = /^ ?(?:-|TO|UNTIL|A) ?\d\d?:/;

/** 5:30 is a time, 530. But 1:10 of bleach is not 110. */
function spellColons(text: string, words: Words): string {
  return text
    .replace(CLOCK, (match, hour: string, minute: string, second?: string, half?: string, at = 0) => {
      const start = Number(at);
      const lead = before(text, start);
      const near = lead + after(text, start);
      const isProportion = RATIO.test(near) || (hour === '1' && MIXTURE.test(near));
      const isTime = second !== undefined || half !== undefined || minute.startsWith('0') || LEADS_TO_A_TIME.test(lead);
      if (isProportion && !isTime) return match;
      // Zone 215 would be another place. With a pause, it can still be heard as a time.
      if (!isTime && isNumbered(lead) && !LEADS_TO_AN_END.test(after(text, start + match.length)))
        return `${hour},${minute}`;
      const seconds = second === undefined || second === '00' ? '' : ` ${words.and} ${second} ${words.seconds} `;
      return `${hour === '0' ? '00' : hour}${minute}${half ?? ''}${seconds}`;
    })
    .replace(/(?<=\d):(?=\d)/g, ` ${words.to} `);
}

const SCALES: Record<string, string> = { F: 'FAHRENHEIT', C: 'CELSIUS' };

function spellMeasures(text: string, words: Words): string {
  const unit =
    (one: Word, many: Word) =>
    (_sign: string, at: number, all: string): string =>
      ` ${words[/(?<![\d./])1 ?$/.test(before(all, at)) ? one : many]} `;
  return (
    text
      // A range has its unit once, or its dash would be a minus sign.
      .replace(/(?<=\d)(['"])(?=-[\d.]{1,8}\1(?!\d))/g, '')
      .replace(/(?<=° ?\d\d?' ?[\d.]{1,8})"/g, ` ${words.seconds} `)
      .replace(/(?<=° ?[\d.]{1,8})'/g, ` ${words.minutes} `)
      .replace(/° ?([FC])\b/g, (_match, scale: string) => `°${SCALES[scale] ?? scale}`)
      .replace(/°/g, unit('degree', 'degrees'))
      .replace(/(?<=\d)'-(?=\d\d?")/g, "'")
      .replace(/(?<=\d)'/g, unit('foot', 'feet'))
      .replace(/(?<=\d)"/g, unit('inch', 'inches'))
  );
}

const CURRENCIES: Record<string, Word> = { $: 'dollars', '€': 'euros', '£': 'pounds' };
const AMOUNT =
  /([$€£]) ?(\d+(?:\.\d+)?(?:-\d+(?:\.\d+)?)?(?:[KMB]\b| (?:THOUSAND|[MB]ILLION|MIL|MILLON(?:ES)?)\b)?)(?: (?:DOLLARS?|DOLARES)\b)?/g;

/** The sign comes before the amount, and the word after it. */
function spellMoney(text: string, words: Words): string {
  return text.replace(AMOUNT, (_match, sign: string, amount: string) => {
    const currency = sign === '$' && amount === '1' ? 'dollar' : (CURRENCIES[sign] ?? 'dollars');
    return `${amount} ${words[currency]} `;
  });
}
