import type { NwemLanguage } from '../language.ts';

/** What is written for each sign: English, then Spanish. */
const TABLE = {
  about: ['ABOUT', 'APROXIMADAMENTE'],
  ampersand: ['AMPERSAND', 'AMPERSAND'],
  and: ['AND', 'Y'],
  at: ['AT', 'EN'],
  atLeast: ['AT LEAST', 'AL MENOS'],
  atMost: ['AT MOST', 'COMO MAXIMO'],
  atSign: ['AT', 'ARROBA'],
  cents: ['CENTS', 'CENTAVOS'],
  colon: ['COLON', 'DOS PUNTOS'],
  comma: ['COMMA', 'COMA'],
  cubed: ['CUBED', 'AL CUBO'],
  degree: ['DEGREE', 'GRADO'],
  degrees: ['DEGREES', 'GRADOS'],
  dividedBy: ['DIVIDED BY', 'DIVIDIDO POR'],
  dollar: ['DOLLAR', 'DOLAR'],
  dollars: ['DOLLARS', 'DOLARES'],
  equals: ['EQUALS', 'IGUAL A'],
  euros: ['EUROS', 'EUROS'],
  feet: ['FEET', 'PIES'],
  foot: ['FOOT', 'PIE'],
  hashtag: ['HASHTAG', 'ETIQUETA'],
  inch: ['INCH', 'PULGADA'],
  inches: ['INCHES', 'PULGADAS'],
  lessThan: ['LESS THAN', 'MENOS DE'],
  micrograms: ['MICROGRAMS', 'MICROGRAMOS'],
  minutes: ['MINUTES', 'MINUTOS'],
  moreThan: ['MORE THAN', 'MAS DE'],
  no: ['NO', 'NO'],
  notEqual: ['IS NOT', 'NO ES'],
  number: ['NUMBER', 'NUMERO'],
  omitted: ['TEXT OMITTED', 'TEXTO OMITIDO'],
  percent: ['PERCENT', 'POR CIENTO'],
  perMille: ['PER THOUSAND', 'POR MIL'],
  plusOrMinus: ['PLUS OR MINUS', 'MAS O MENOS'],
  poundKey: ['POUND', 'NUMERAL'],
  pounds: ['POUNDS', 'LIBRAS'],
  power: ['TO THE POWER', 'ELEVADO A'],
  questionMark: ['QUESTION MARK', 'SIGNO DE INTERROGACION'],
  seconds: ['SECONDS', 'SEGUNDOS'],
  section: ['SECTION', 'SECCION'],
  squared: ['SQUARED', 'AL CUADRADO'],
  star: ['STAR', 'ASTERISCO'],
  tilde: ['TILDE', 'VIRGULILLA'],
  to: ['TO', 'A'],
  underscore: ['UNDERSCORE', 'GUION BAJO'],
  warning: ['WARNING', 'AVISO'],
} as const;

export type Word = keyof typeof TABLE;
export type Words = Record<Word, string>;

const column = (index: 0 | 1): Words =>
  Object.fromEntries(Object.entries(TABLE).map(([word, forms]) => [word, forms[index]])) as Words;

export const WORDS: Record<NwemLanguage, Words> = { en: column(0), es: column(1) };
