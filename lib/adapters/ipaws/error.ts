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
  /certificate|signature|security token|authenticat|unauthori[sz]ed|\blog[io]n|\bCOG\b.*\b(disabled|not enabled)/i;
const REQUEST_CODE = /^(Client|Sender|VersionMismatch|MustUnderstand)\b/;

/** IPAWS gives an expired certificate a code that blames the server, so the words count before the code. */
export const judgeFault: FaultJudge = ({ code, reason: faultstring }, envelope) => {
  const [exception] = childrenOf(childrenOf(envelope.content).find(({ name }) => name === 'detail'));
  const details = ['errorCode', 'message'].flatMap((name) => (exception && envelope.fieldOf(exception, name)) ?? []);
  const reason = [...new Set([faultstring, ...details])].join(': ');
  if (WS_SECURITY_CODE.test(code) || LOGIN.test(reason)) return { kind: 'login', reason };
  return { kind: REQUEST_CODE.test(code) ? 'refused' : 'server-fault', reason };
};
