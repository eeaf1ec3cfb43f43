// Generators of documents that are nearly a good alert.
import fc from 'fast-check';
import { SAMPLE } from '../support/alerts.ts';
import { after, SAMPLE_1_0, SAMPLE_1_1, set, withResource } from './cases.ts';

/** Seeded, so that a failure repeats. CAPGW_TEST_RUNS makes a longer search. */
export const RUNS = { seed: 20260412, numRuns: Number(process.env.CAPGW_TEST_RUNS ?? 1500) };

const full = (xml: string) =>
  after('geocode', '<altitude>7</altitude>', withResource('<size>7</size><uri>https://ema.example/a</uri>', xml));
const FULL = [full(SAMPLE), full(SAMPLE_1_1)];
const sample = fc.constantFrom(...FULL, SAMPLE_1_0);

const joined = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((chosen) => chosen.join(''));

// prettier-ignore
export const MARKUP = [
  '<', '>', '/', '&', ';', '"', "'", '=', ':', '-', '?', '!', 'x', '1', ' ', '\n', '\r', '\r\n', '\t', 'é', '🔥', '\u00a0',
  '\u0085', '\u2028', '\ufeff', '\uffff', '\u0000', '\u000b', '&amp;', '&lt;', '&#32;', '&#13;', '&#x41;', '&#X41;',
  '&#0;', '&#xD800;', '&#1114112;', '&nbsp;', ']]>', '<![CDATA[', '<![CDATA[]]>', '<![CDATA[ ]]>', '<![CDATA[<&]]>',
  '<!--', '-->', '--', '<!-- x -->', '<?x y?>', '<?x?>', '<?xml ?>', '<?a:b?>', '<x/>', '<x>', '</x>', '<note/>',
  '<code>x</code>', '<a:b/>', ' a="b"', " a='<'", ' a="&amp;\n"', ' xmlns=""', ' xmlns:a="urn:a"', ' xmlns:a=""',
  ' xmlns:a="a b"', ' xmlns:="urn:a"', ' xmlns:xml="urn:a"', ' xml:lang="en"', ' a:b="c"',
];

/** Markup put in, mostly at the edge of a tag, where it has a chance of leaving the document well-formed. */
const withMarkup = fc
  .tuple(
    sample,
    fc.nat(),
    fc.constantFrom(/</g, />/g, /(?<=>)/g, /./gs),
    joined(MARKUP, 2),
    fc.constantFrom(0, 0, 0, 1),
  )
  .map(([xml, choice, places, markup, cut]) => {
    const indexes = Array.from(xml.matchAll(places), ({ index }) => index);
    const at = indexes[choice % indexes.length];
    return xml.slice(0, at) + markup + xml.slice(at + cut);
  });

const withLineMoved = fc.tuple(sample, fc.nat(), fc.nat(), fc.nat(2)).map(([xml, from, to, copies]) => {
  const lines = xml.split('\n');
  const [line] = lines.splice(from % lines.length, 1);
  return lines.toSpliced(to % lines.length, 0, ...Array(copies).fill(line)).join('\n');
});

const BLANKS = [' ', '\n', '\u00a0', '<![CDATA[]]>', '<!---->'];
const valueOf = (name: string, text: fc.Arbitrary<string>) => fc.tuple(fc.constant(name), text);
const oneOf = (...pieces: string[]) => fc.constantFrom(...pieces);
const time = fc
  .tuple(
    oneOf('2026', '2024', '2100', '0000', '0001', '12026', ' 2026'),
    oneOf('-02-29', '-04-30', '-04-31', '-12-31', '-13-01', '-01-00'),
    oneOf('T00:00:00', 'T24:00:00', 'T24:00:01', 'T23:59:60', 't10:00:00', 'T10:00:00.5'),
    oneOf('-05:00', '+14:00', '-14:01', '+13:60', ',05:00', 'Z', '', '-05:00\n'),
  )
  .map((parts) => parts.join(''));
const uri = joined([..."/:@[]%#?.\\|{^'+-_a1é", '//', 'https://', '%41', '::1', '9999999999', '&amp;', ...BLANKS], 7);
const number = joined([...'+-.01e', '999999999999', ...BLANKS], 4);

const withValue = fc
  .tuple(
    fc.constantFrom(...FULL),
    fc.oneof(
      valueOf('expires', time),
      valueOf('web', uri),
      valueOf('uri', uri),
      valueOf('size', number),
      valueOf('altitude', number),
      valueOf('language', joined(['en', '-', '_', '1', 'abcdefg', ...BLANKS], 4)),
    ),
  )
  .map(([xml, [name, text]]) => set(name, text, xml));

export const changedText = fc.oneof({ arbitrary: withMarkup, weight: 3 }, withLineMoved, {
  arbitrary: withValue,
  weight: 3,
});

export const changedBytes = fc
  .tuple(sample, fc.boolean(), fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 }))
  .map(([xml, wide, changes]) => {
    const bytes = wide ? Buffer.from(`\ufeff${xml.replace('UTF-8', 'UTF-16')}`, 'utf16le') : Buffer.from(xml);
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    return bytes;
  });
