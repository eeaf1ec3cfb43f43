// What the fixtures of the two SOAP services share.
import { escapeXml } from '../../../lib/cap/xml.ts';
import { readAlert } from '../../../lib/index.ts';
import { soap } from '../../support/feeds.ts';
import type { Fixture, Reply } from './fixture.ts';

function fault(code: string, words: string): Reply {
  const body = soap(
    `<s:Fault><faultcode>s:${code}</faultcode><faultstring>${escapeXml(words)}</faultstring></s:Fault>`,
  );
  return { status: 500, contentType: 'text/xml', body };
}

export function soapFixture(simulator: string): Omit<Fixture, 'settings' | 'env' | 'secrets'> {
  return {
    target: simulator,
    takenStatus: 200,
    refusal: (words) => fault('Client', words),
    trouble: (words) => fault('Server', words),
    async taken() {
      const posts = await (await fetch(`${simulator}/_sim/posts`)).json();
      const alerts = posts.map(({ cap }) => readAlert(cap).alert);
      return alerts.map(({ identifier, msgType }) => ({ key: identifier, isCancel: msgType === 'Cancel' }));
    },
  };
}
