import { afterAll, expect, test, vi } from 'vitest';
import { SAMPLE, sampleWith } from '../../support/alerts.ts';

const loaded = vi.hoisted(() => vi.fn());
vi.mock('xml-crypto', (original) => {
  loaded();
  return original();
});
afterAll(() => vi.doUnmock('xml-crypto'));

test('xml-crypto is loaded only once an alert has a signature', async () => {
  await import('../../../lib/adapters/ipaws/client.ts');
  const { verifyAlert } = await import('../../../lib/cap/signature/verify.ts');
  expect((await verifyAlert(SAMPLE, { at: 0 })).status).toBe('missing');
  expect(loaded).not.toHaveBeenCalled();

  const signed = sampleWith('</alert>', '<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/></alert>');
  expect((await verifyAlert(signed, { at: 0 })).status).toBe('broken');
  expect(loaded).toHaveBeenCalledOnce();
});
