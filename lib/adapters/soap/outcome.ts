// Tells an answer from a failure, and one kind of failure from another.
import { Unreadable } from '../../cap/finding.ts';
import { whyTooCostly, type Costs } from '../memory.ts';
import { childrenOf, Envelope } from './envelope.ts';
import { SoapError, unreadableReply, type SoapErrorKind } from './error.ts';
import type { HttpReply } from './transport.ts';

/** As measured on Node 20. */
const COSTS: Costs = { byte: 6, element: 250, attribute: 250, reference: 60, forbiddenCharacter: 250 };

/** What a service's fault means, and how to put it. `envelope.content` is the Fault, for those that have a detail. */
export type FaultJudge = (
  fault: { code: string; reason: string },
  envelope: Envelope,
) => { kind: SoapErrorKind; reason: string };

/** The envelope of a successful reply. Throws a SoapError for any other. */
export function openReply({ status, headers, body }: HttpReply, judge: FaultJudge): Envelope {
  const failure = (kind: SoapErrorKind, why: string): SoapError =>
    new SoapError(kind, why, { retryAfter: headers['retry-after'] });
  if (status === 401 || status === 403) throw failure('login', `the login was refused with HTTP ${status}`);
  if (status === 502 || status === 504) throw failure('no-reply', `a gateway lost the reply, with HTTP ${status}`);
  if (status >= 300 && status < 400) throw failure('unavailable', `HTTP ${status}, a redirect, which is not followed`);

  const tooCostly = whyTooCostly(body, COSTS);
  if (tooCostly !== undefined) throw new SoapError('too-large', tooCostly);
  const envelope = tryToRead(body, headers['content-type']);
  if (envelope instanceof Envelope && envelope.content.name === 'Fault') {
    const fault = readFault(envelope);
    const { kind, reason } = judge(fault, envelope);
    throw failure(kind, `${reason} (fault ${fault.code})`);
  }
  if (status >= 400) {
    // Any other 5xx may have come after the service had acted.
    const turnedAway = status < 500 || status === 501 || status === 503;
    throw failure(turnedAway ? 'unavailable' : 'no-reply', `HTTP ${status}, with no SOAP fault`);
  }
  if (envelope instanceof Unreadable) throw unreadableReply(envelope.message);
  return envelope;
}

function tryToRead(body: Buffer, contentType: string | undefined): Envelope | Unreadable {
  if (body.length === 0) return new Unreadable('soap.malformed', 1, 'it is empty');
  try {
    return new Envelope(body, contentType);
  } catch (fault) {
    if (fault instanceof Unreadable) return fault;
    throw fault;
  }
}

/** In the form of SOAP 1.1, or of 1.2. */
function readFault(envelope: Envelope): { code: string; reason: string } {
  const text = (name: string, nameIn12: string): string | undefined => {
    const group = childrenOf(envelope.content).find((child) => child.name === nameIn12);
    return envelope.fieldOf(envelope.content, name) ?? envelope.textOf(childrenOf(group)[0]);
  };
  return {
    code: text('faultcode', 'Code')?.replace(/^[^:]*:/, '') ?? 'with no code',
    reason: text('faultstring', 'Reason') ?? 'no reason was given',
  };
}
