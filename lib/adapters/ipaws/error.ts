import { childrenOf } from '../soap/envelope.ts';
import { SoapError } from '../soap/error.ts';
import type { FaultJudge } from '../soap/outcome.ts';

/** Its kind is never `duplicate`: IPAWS says that in a reply, not a fault. */
export class IpawsError extends SoapError {
  override readonly name = 'IpawsError';
}

const WS_SECURITY_CODE =
  /^(FailedAuthentication|FailedCheck|InvalidSecurity|SecurityTokenUnavailable|Unsupported(SecurityToken|Algorithm))/;
const LOGIN =
  /\b(certificate|security token|authenticat|unauthori[sz]ed|log[io]n\b|COG\b.{0,30}\b(disabled|not enabled))/i;
/** Not the word alone, which a complaint about the CAP schema has too. */
const BAD_SIGNATURE =
  /\bsignature\b.{0,20}\b(invalid|not valid|fail|broken)|\b(invalid|verify|validate) (the )?signature/i;
const REQUEST_CODE = /^(Client|Sender|VersionMismatch|MustUnderstand)\b/;

/** IPAWS gives an expired certificate a code that blames the server, so the words count before the code. */
export const judgeFault: FaultJudge = ({ code, reason: faultstring }, envelope) => {
  const [exception] = childrenOf(childrenOf(envelope.content).find(({ name }) => name === 'detail'));
  const details = ['errorCode', 'message'].flatMap((name) => (exception && envelope.fieldOf(exception, name)) ?? []);
  const reason = [...new Set([faultstring, ...details])].join(': ');
  if (WS_SECURITY_CODE.test(code) || LOGIN.test(reason) || BAD_SIGNATURE.test(reason)) return { kind: 'login', reason };
  return { kind: REQUEST_CODE.test(code) ? 'refused' : 'server-fault', reason };
};
