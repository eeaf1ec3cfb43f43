// Seeded mutations of any XML document, at the level of bytes, markup, elements and values.
import fc from 'fast-check';
import { MARKUP, RUNS } from '../cap/mutations.ts';

type Pick = <Item>(items: readonly Item[]) => Item;
type Mutation = (xml: string, pick: Pick) => string;

// prettier-ignore
const VALUES = [
  '', ' ', '0', '-1', '1e400', '9'.repeat(30), 'NaN', 'true', 'Y', '__proto__', 'constructor', '$&amp;', '%', '%s', '.', '...',
  '🔥'.repeat(200), 'e\u0301\u202e', '\u00a0', '&#13;', '&#133;', 'ß'.repeat(200), 'x'.repeat(3000), 'go '.repeat(700), '火災です',
  '0001-01-01T00:00:00+14:00', '9999-12-31T23:59:59-14:00', '1969-12-31T23:59:59-00:00', '2026-02-30T24:00:00Z',
  'a,b,c', 'a:b', 'a,b,2026-04-12T14:05:00-05:00', 'a,b,9999-12-31T23:59:59-14:00', '//', 'http://[', 'data:,', '../..',
  '0,0 0,0 0,0 0,0', '90,180 -90,180 -90,-180 90,180', '10,179 10,-179 11,-179 10,179', '90,0 0', '0,180 40000',
  '000000', '999999', '021000', 'KYZ000', 'KYC059', 'AAAA', '&lt;alert&gt;', '<![CDATA[<alert>]]>',
];
// prettier-ignore
const ATTRIBUTES = [
  'href="#id0"', 'href="#a" id="a"', 'href="http://["', 'id="id0"', 'nil="true"', 'root="0"', 'type="Array"', 'rel="next"',
  'xml:base="//"', 'xml:base="a:b"', 'xmlns=""', 'xmlns="urn:oasis:names:tc:emergency:cap:1.1"', 'a="&#0;"', 'a="&#x110000;"',
];

const ELEMENT = /(?=(<([\w:]+)(?:\s[^<>]*)?(?:\/>|>.*?<\/\2>)))/gs;
const TEXT = /(?<=>)([^<>]+)(?=<\/)/g;
const TAG_START = /(<[\w:]+)/g;

/** Changes the first group of one match. */
function at(pattern: RegExp, change: (found: string, pick: Pick, all: string[]) => string): Mutation {
  return (xml, pick) => {
    const matches = [...xml.matchAll(pattern)];
    if (matches.length === 0) return xml;
    const { 1: found, index } = pick(matches);
    const all = matches.map((match) => match[1]);
    return xml.slice(0, index) + change(found, pick, all) + xml.slice(index + found.length);
  };
}

const values = (choices: readonly string[]): Mutation => at(TEXT, (_, pick) => pick(choices));

/** These leave the document well-formed, and so reach the code behind the parser. */
const GENTLE: Mutation[] = [
  values(VALUES),
  values(VALUES),
  at(TEXT, (text, pick) => `${text} ${pick(VALUES)}`),
  at(TEXT, (_, pick, all) => pick(all)),
  at(ELEMENT, () => ''),
  at(ELEMENT, (element) => element + element),
];

const ROUGH: Mutation[] = [
  at(ELEMENT, (_, pick, all) => pick(all)),
  at(ELEMENT, (element, pick) => pick([2, 40, 600].map((n) => '<x>'.repeat(n) + element + '</x>'.repeat(n)))),
  at(TAG_START, (start, pick) => `${start} ${pick(ATTRIBUTES)}`),
  at(/(?<==")([^"<]*)(?=")/g, (_, pick, all) => pick([...all, ...VALUES])),
  at(/(<[^<>]*>)/g, (tag, pick) => pick(['', tag + tag, tag + pick(MARKUP)])),
  at(/(.{1,23})/gs, (piece, pick) => piece.slice(pick([0, 1])) + pick(MARKUP)),
];

const SAVINGS: ((xml: string, place: number) => Buffer)[] = [
  (xml, place) => Buffer.from(xml.slice(0, place % (xml.length + 1))),
  (xml) => Buffer.from(`\ufeff${xml}`, 'utf16le'),
  (xml) => Buffer.from(xml, 'latin1'),
  (xml, place) => {
    const bytes = Buffer.from(xml);
    bytes[place % bytes.length] = place >> 12;
    return bytes;
  },
];

export interface Mutant<Sample> {
  sample: Sample;
  bytes: Buffer;
  /** For the message of a failure. */
  label: string;
}

interface Options {
  count: number;
  /** Only mutations that keep the XML well-formed. */
  gentle?: boolean;
  /** Further texts to put in elements. */
  words?: readonly string[];
}

/** The same at every run. CAPGW_TEST_RUNS lengthens the search in proportion, and CAPGW_TEST_SEED moves it. */
export function* mutants<Sample extends { xml: string }>(
  samples: readonly Sample[],
  { count, gentle = false, words }: Options,
): Generator<Mutant<Sample>> {
  const seed = Number(process.env.CAPGW_TEST_SEED ?? RUNS.seed);
  const mutations = [...GENTLE, ...(gentle ? [] : ROUGH), ...(words ? [values(words)] : [])];
  const dice = fc.array(fc.noBias(fc.nat()), { minLength: 20, maxLength: 20 });
  const numRuns = Math.ceil((count * RUNS.numRuns) / 1500);
  for (const [index, rolls] of fc.sample(dice, { seed, numRuns }).entries()) {
    const pick: Pick = (items) => items[rolls.pop()! % items.length];
    const sample = samples[index % samples.length];
    let { xml } = sample;
    for (let left = pick([1, 1, 2, 3]); left > 0; left--) xml = pick(mutations)(xml, pick);
    const bytes = gentle || pick([true, true, true, false]) ? Buffer.from(xml) : pick(SAVINGS)(xml, rolls.pop()!);
    yield { sample, bytes, label: `seed ${seed}, mutant ${index}:\n${bytes.toString()}\n` };
  }
}

/** What a catch-all makes of a mistake in our own code. */
export const ENGINE_FAULT =
  /Cannot read properties|is not (a function|iterable)|call stack|Invalid (time value|array length|string length|code point|count value)|XML cannot hold/;
