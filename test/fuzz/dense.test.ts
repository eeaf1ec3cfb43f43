// Documents within 4 MiB that are built to take the most memory or time.
import { expect, test } from 'vitest';
import { unwrap } from '../../lib/cap/wrapper/unwrap.ts';
import { MAX_ELEMENTS, mostElementsIn } from '../../lib/cap/xml-element.ts';
import { parseXml } from '../../lib/cap/xml.ts';
import { readAlert } from '../../lib/index.ts';
import { anAlert, sampleWith, xmlOf } from '../support/alerts.ts';
import { bare, list } from '../support/feeds.ts';

const tooLarge = (words: string) => [{ code: 'xml.too-large', message: expect.stringContaining(words) }];

test('a document may have 200,000 elements, and no more', () => {
  expect(parseXml(`<r>${'<a/>'.repeat(MAX_ELEMENTS - 1)}</r>`).children?.length).toBe(MAX_ELEMENTS - 1);
  const alert = sampleWith('<info>', `${'<info/>'.repeat(MAX_ELEMENTS)}<info>`);
  expect(readAlert(alert).findings).toMatchObject(tooLarge('200000 elements'));
});

test('only a document of over 4 MiB may have more', () => {
  expect(mostElementsIn(' '.repeat(4 << 20))).toBe(MAX_ELEMENTS);
  expect(mostElementsIn(' '.repeat(32 << 20))).toBeGreaterThan(7 * MAX_ELEMENTS);
});

test('a wrapper has the same limit', () => {
  const bytes = Buffer.from(`<alerts>${'<alert/>'.repeat(MAX_ELEMENTS)}</alerts>`);
  expect(unwrap(bytes)?.faults).toMatchObject(tooLarge('200000 elements'));
});

test('a larger wrapper may have more elements, but no more entries', () => {
  const bytes = Buffer.from(`<feed>${'<entry/>'.padEnd(22).repeat(MAX_ELEMENTS + 1)}</feed>`);
  expect(unwrap(bytes)?.faults).toMatchObject(tooLarge('200000 alerts or entries'));
});

test('a long namespace is not copied into alerts without end', () => {
  const bytes = Buffer.from(`<alerts xmlns="${'x'.repeat(1e6)}">${'<alert/>'.repeat(20)}</alerts>`);
  expect(unwrap(bytes)?.faults).toMatchObject(tooLarge('inherit'));
});

test('an alert without its end tag is cut out without those that follow it', () => {
  const whole = bare(xmlOf(anAlert()));
  const unclosed = whole.replace('</alert>', '');
  const { alerts } = unwrap(Buffer.from(list(unclosed, unclosed, whole)))!;
  expect(alerts.map(({ bytes }) => bytes.toString().trim())).toEqual([unclosed.trim(), unclosed.trim(), whole]);
});

test("a long start tag round many alerts does not hold up the wrapper's reader", () => {
  const bytes = Buffer.from(`<alerts a="${'x'.repeat(3e6)}">${'<alert/>'.repeat(20_000)}</alerts>`);
  expect(unwrap(bytes)?.alerts.length).toBe(20_000);
});
