// Files as people and their programs save them.
import { describe, expect, test } from 'vitest';
import { relabelAsUtf8 } from '../../lib/cap/decode.ts';
import { MAX_BYTES } from '../../lib/cap/read.ts';
import { readAlert } from '../../lib/index.ts';
import { findingsOf, SAMPLE, sampleWith } from '../support/alerts.ts';
import { after, set } from './cases.ts';

const TEXT = 'Évacuez “now” – 5 € & más\nsecond line';
const CLEAN = set('description', TEXT.replace('&', '&amp;'));
const labelled = (label: string, xml = CLEAN) => xml.replace('UTF-8', label);
const undeclared = (xml = CLEAN) => sampleWith(/^<\?xml.*\n/, '', xml);

const utf8 = (xml: string) => Buffer.from(xml);
const utf16le = (xml: string) => Buffer.from(xml, 'utf16le');
const utf16be = (xml: string) => utf16le(xml).swap16();
const PUNCTUATION: Record<string, string> = { '“': '\x93', '”': '\x94', '–': '\x96', '€': '\x80' };
const windows1252 = (xml: string) =>
  Buffer.from(
    xml.replace(/[“”–€]/g, (mark) => PUNCTUATION[mark]),
    'latin1',
  );
const asReferences = (xml: string, marks: RegExp, radix = 10) =>
  xml.replace(marks, (mark) => `&#${radix === 16 ? 'x' : ''}${mark.charCodeAt(0).toString(radix)};`);

const expected = readAlert(CLEAN).alert!;

test('the clean file holds the text', () => {
  expect(expected.info[0].description).toBe(TEXT);
});

test.each<[string, string | Uint8Array, string?]>([
  ['UTF-8', utf8(CLEAN)],
  ['UTF-8 with a byte-order mark', utf8(`\ufeff${CLEAN}`)],
  ['a string with a byte-order mark', `\ufeff${CLEAN}`],
  ['a string whose declaration names what it was decoded from', labelled('Windows-1252')],
  ['a view of a larger buffer', new Uint8Array(utf8(`xx${CLEAN}`)).subarray(2)],
  ['no declaration', utf8(undeclared())],
  ['blank lines and no declaration', utf8(`\n\n${undeclared()}`)],
  ['UTF-16LE', utf16le(`\ufeff${labelled('UTF-16')}`)],
  ['UTF-16BE', utf16be(`\ufeff${labelled('UTF-16')}`)],
  ['UTF-16LE without a mark', utf16le(labelled('UTF-16LE'))],
  ['UTF-16BE without a mark', utf16be(labelled('UTF-16BE'))],
  ['Windows-1252', windows1252(labelled('windows-1252'))],
  ['Windows-1252 by charset', windows1252(undeclared()), 'windows-1252'],
  ['Windows-1252 under a default charset', windows1252(labelled('Windows-1252')), 'utf-8'],
  ['UTF-8 under a default charset', utf8(CLEAN), 'iso-8859-1'],
  ['Latin-1', Buffer.from(asReferences(labelled('ISO-8859-1'), /[“”–€]/g), 'latin1')],
  ['decimal references', utf8(asReferences(labelled('US-ASCII'), /[^\n -~]/g))],
  ['hexadecimal references', asReferences(CLEAN, /[^\n -~]/g, 16)],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['no indentation', CLEAN.replace(/>\s+</g, '><')],
  ['a prefix', CLEAN.replace(/<(\/?)(?=\w)/g, '<$1cap:').replace('xmlns=', 'xmlns:cap=')],
  ['single quotes', CLEAN.replaceAll('"', "'")],
  ['spaces in tags', CLEAN.replace(/(<\/?\w+)>/g, '$1 \n>')],
  ['CDATA', set('description', `<![CDATA[${TEXT}]]>`)],
  ['padded text', set('description', `\n    ${TEXT.replace('&', '&amp;')}\n  `)],
  ['comments', `${set('status', 'Act<!-- <x> -->ual', after('code', '<!-- & -->', CLEAN))}<!-- end -->`],
  ['a stylesheet', sampleWith('<alert ', '<?xml-stylesheet href="cap.xsl" type="text/xsl"?><alert ', CLEAN)],
  [
    'a schema location',
    sampleWith('<alert ', '<alert xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:schemaLocation="a b" ', CLEAN),
  ],
])('%s gives the same alert, and no finding', (_, input, charset) => {
  const { alert, findings } = readAlert(input, { charset });
  expect(findings).toEqual([]);
  expect(alert).toEqual(expected);
});

test.each<[string, Uint8Array, string?]>([
  ['Windows-1252 called Latin-1', windows1252(labelled('ISO-8859-1'))],
  ['Windows-1252 called cp1252', windows1252(labelled('cp1252'))],
  ['UTF-8 called ASCII', utf8(labelled('us-ascii'))],
  ['a UTF-8 mark on a file called Latin-1', utf8(`\ufeff${labelled('ISO-8859-1')}`)],
  ['UTF-16 in the other byte order', utf16be(`\ufeff${labelled('UTF-16LE')}`)],
  ['UTF-16 with no mark or declaration', utf16le(undeclared())],
  ['a charset that corrects the declaration', windows1252(CLEAN), 'windows-1252'],
])('%s gives the same alert, and says so', (_, input, charset) => {
  const { alert, findings } = readAlert(input, { charset });
  expect(findings).toMatchObject([{ level: 'repairable', code: 'xml.encoding-label' }]);
  expect(alert).toEqual(expected);
});

test.each<[string, Uint8Array, number, string, string?]>([
  ['Windows-1252 called UTF-8', windows1252(CLEAN), 27, 'byte 0xC9 is not UTF-8'],
  ['the same, with CR', windows1252(CLEAN.replaceAll('\n', '\r')), 27, 'byte 0xC9 is not UTF-8'],
  ['a Latin-1 ï', windows1252(set('headline', 'naïve')), 26, 'byte 0xEF is not UTF-8'],
  ['UTF-8 called Latin-1', utf8(labelled('ISO-8859-1')), 27, 'its bytes are UTF-8'],
  ['a byte that Windows-1252 lacks', windows1252(labelled('windows-1252', set('headline', '\x81'))), 26, '0x81'],
  ['another encoding', windows1252(labelled('KOI8-R')), 1, '"KOI8-R" is not supported'],
  ['the same, under a default charset', windows1252(labelled('KOI8-R')), 1, 'not supported', 'iso-8859-1'],
  ['UTF-16 cut short', utf16le(`\ufeff${CLEAN}`).subarray(0, -1), 1, 'cut short'],
  ['UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 0x3c, 0, 0, 0]), 1, 'UTF-32'],
])('%s is refused, never garbled', (_, input, line, words, charset) => {
  expect(readAlert(input, { charset }).findings).toMatchObject([
    { level: 'error', code: 'xml.encoding', line, message: expect.stringContaining(words) },
  ]);
});

test('a string with half a character is refused', () => {
  expect(readAlert(set('headline', 'Fire \ud83d now')).findings).toMatchObject([{ code: 'xml.malformed', line: 26 }]);
});

test('a decoded document can be relabelled as UTF-8', () => {
  expect(relabelAsUtf8(labelled('Windows-1252'))).toBe(CLEAN);
});

describe('limits', () => {
  test('4 MiB is read, and one byte more is not', () => {
    expect(findingsOf(utf8(SAMPLE.padEnd(MAX_BYTES)))).toEqual([]);
    expect(findingsOf(utf8(SAMPLE.padEnd(MAX_BYTES + 1)))).toEqual(['error xml.too-large']);
  });

  test('a string is measured in bytes', () => {
    expect(findingsOf(set('description', 'é'.repeat(MAX_BYTES / 2)))).toEqual(['error xml.too-large']);
  });

  test('32 levels are read, and 33 are not', () => {
    const nested = (levels: number) =>
      after('info', `<a xmlns="urn:example">${'<a>'.repeat(levels - 2)}${'</a>'.repeat(levels - 1)}`);
    expect(findingsOf(nested(32))).toEqual(['repairable cap.extension']);
    expect(findingsOf(nested(33))).toEqual(['error xml.too-deep']);
  });

  test('a DOCTYPE is refused before its entities are used', () => {
    const document = sampleWith('<alert ', '<!DOCTYPE alert [<!ENTITY a "Fire">]><alert ', set('headline', '&a;'));
    expect(findingsOf(document)).toEqual(['error xml.doctype']);
  });
});
