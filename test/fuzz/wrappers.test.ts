import { expect, test } from 'vitest';
import type { FeedClient } from '../../lib/adapters/feed/client.ts';
import { readPage } from '../../lib/adapters/feed/page.ts';
import { Unreadable } from '../../lib/cap/finding.ts';
import { unwrap } from '../../lib/cap/wrapper/unwrap.ts';
import { readAlert } from '../../lib/index.ts';
import { ENGINE_FAULT, mutants } from './mutate.ts';
import { wrappersOf } from './samples.ts';

test('a damaged wrapper gives an alert or a fault, on a line that it has', () => {
  const seen = new Set<string>();
  for (const { bytes, label } of mutants(wrappersOf(), { count: 800 })) {
    const contents = unwrap(bytes);
    if (!contents) continue;
    const { alerts, faults } = contents;
    expect(alerts.length + faults.length, label).toBeGreaterThan(0);
    const lines = bytes.toString('latin1').split(/[\r\n]/).length;
    for (const line of [...faults.map(({ line }) => line), ...alerts.map(({ placement }) => placement.at!.line)])
      expect(line >= 1 && line <= lines, label).toBe(true);
    for (const alert of alerts) seen.add(readAlert(alert.bytes).usable ? 'usable' : 'unusable');
    for (const { code } of faults) seen.add(code);
  }
  expect([...seen]).toEqual(expect.arrayContaining(['usable', 'unusable', 'xml.malformed', 'xml.too-deep']));
});

test('a damaged page of a feed gives offers, or says why it is no feed', async () => {
  const url = new URL('https://feeds.example/active');
  // No link is followed, so there is no client.
  const client = {} as FeedClient;
  const seen = new Set<string>();
  for (const { bytes, label } of mutants(wrappersOf(), { count: 800 })) {
    let offers;
    try {
      ({ offers } = readPage({ bytes, url, charset: undefined }, client));
    } catch (fault) {
      if (!(fault instanceof Unreadable)) expect(String(fault), label).toMatch(/^Error: it is /);
      seen.add('refused');
      continue;
    }
    for (const offer of offers) {
      const outcome = offer.link ? 'link' : await offer.load(AbortSignal.abort()).then(() => 'alert', String);
      expect(outcome, label).not.toMatch(ENGINE_FAULT);
      seen.add(outcome);
    }
  }
  expect([...seen]).toEqual(expect.arrayContaining(['refused', 'link', 'alert']));
});
