import { expect, test } from 'vitest';
import { judgeFault as judgeDmOpen } from '../../lib/adapters/dm-open/faults.ts';
import * as results from '../../lib/adapters/dm-open/results.ts';
import { judgeFault as judgeIpaws } from '../../lib/adapters/ipaws/error.ts';
import { readAck, readCogProfile, readPostReply } from '../../lib/adapters/ipaws/replies.ts';
import { signedAlertElement, signedEnvelope } from '../../lib/adapters/ipaws/request.ts';
import { Envelope } from '../../lib/adapters/soap/envelope.ts';
import { SoapError } from '../../lib/adapters/soap/error.ts';
import { openReply, type FaultJudge } from '../../lib/adapters/soap/outcome.ts';
import { Unreadable } from '../../lib/cap/finding.ts';
import { readAlert } from '../../lib/index.ts';
import { COG, LOGON } from '../adapters/ipaws/parts.ts';
import { anAlert, xmlOf } from '../support/alerts.ts';
import { dmOpenExchanges, IPAWS_IDENTIFIER, ipawsExchanges, type Exchange } from './exchanges.ts';
import { ENGINE_FAULT, mutants } from './mutate.ts';

type Reader = (reply: Envelope) => unknown;

const DM_OPEN_READERS: Reader[] = [
  (reply) => results.readAlerts(reply, 1e6).map((xml) => readAlert(xml)),
  ...[results.readAcceptance, results.readCog, results.readCogs, results.readAuxData],
  ...[results.readTime, results.readServerTime, results.readMode, results.readBoolean],
];
const IPAWS_READERS: Reader[] = [readAck, readCogProfile, (reply) => readPostReply(reply, IPAWS_IDENTIFIER)];

// Not through the clients, which would report a crash as one more unreadable reply.
test.each<[string, () => Promise<Exchange[]>, FaultJudge, Reader[]]>([
  ['DM-OPEN', dmOpenExchanges, judgeDmOpen, DM_OPEN_READERS],
  ['IPAWS', ipawsExchanges, judgeIpaws, IPAWS_READERS],
])('a damaged reply of %s is read, or refused on purpose', async (_, exchanges, judge, readers) => {
  const samples = (await exchanges()).map(({ reply }) => ({ xml: reply }));
  const seen = new Set<string>();
  for (const { bytes, label } of mutants(samples, { count: 200 })) {
    const attempt = <Result>(read: () => Result): Result | undefined => {
      try {
        return read();
      } catch (fault) {
        if (!(fault instanceof Unreadable || fault instanceof SoapError)) throw new Error(label, { cause: fault });
        seen.add(fault instanceof SoapError ? fault.kind : fault.finding.code);
      }
    };
    const reply = attempt(() => openReply({ status: 200, headers: {}, body: bytes }, judge));
    for (const read of readers) if (reply && attempt(() => read(reply)) !== undefined) seen.add('read');
  }
  expect([...seen]).toEqual(expect.arrayContaining(['read', 'no-reply', 'soap.malformed']));
});

/** SOAP sends its faults with HTTP 500, so a crash is told by a body that is no envelope. */
async function expectAnswer(response: Response, label: string): Promise<number> {
  const body = Buffer.from(await response.arrayBuffer());
  expect(response.headers.get('content-type'), `${body}\n${label}`).toContain('text/xml');
  expect(body.toString(), label).not.toMatch(ENGINE_FAULT);
  expect(response.status, label).toBe(new Envelope(body, undefined).content.name === 'Fault' ? 500 : 200);
  return response.status;
}

test.each([
  ['DM-OPEN', dmOpenExchanges, 200],
  ['IPAWS', ipawsExchanges, 120],
])('the %s simulator answers a damaged request with a response or a SOAP fault', async (_, exchanges, count) => {
  const samples = (await exchanges()).map(({ request, resend }) => ({ xml: request, resend }));
  const statuses = new Set<number>();
  for (const { sample, bytes, label } of mutants(samples, { count }))
    statuses.add(await expectAnswer(await sample.resend(bytes), label));
  expect(statuses).toEqual(new Set([200, 500]));
});

test('the IPAWS simulator answers a damaged alert that was signed after the damage', async () => {
  const [{ resend }] = await ipawsExchanges();
  const samples = Array.from({ length: 40 }, (_, index) => ({ xml: xmlOf(anAlert({ identifier: `A-${index}` })) }));
  let answered = 0;
  for (const { bytes, label } of mutants(samples, { count: samples.length, gentle: true })) {
    // A mutation may have removed or repeated the alert as a whole, which leaves nothing to sign.
    if (readAlert(bytes).version === null) continue;
    const request = signedEnvelope('postCAP', signedAlertElement(bytes.toString(), COG), LOGON, COG);
    if ((await expectAnswer(await resend(Buffer.from(request)), label)) === 200) answered++;
  }
  expect(answered).toBeGreaterThan(0);
});
