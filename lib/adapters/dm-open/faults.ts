import type { SoapErrorKind } from '../soap/error.ts';
import type { FaultJudge } from '../soap/outcome.ts';

// No fault of DM-OPEN's survives, so these go by Axis's codes and by what such faults commonly say.
const LOGIN_CODE = /authenticat|unauthorized/i;
const LOGIN =
  /authenticat(ion|ed)|log[io]n (failed|refused)|(invalid|bad|wrong|incorrect) (user|password|credential|log[io]n)/i;
const DUPLICATE =
  /duplicate ?(alert|message|nwem|post|identifier|sender|key|entry|exception|\W*$)|\b(is|as) (a )?duplicate|already (exists|been posted|in the system)/i;
const REQUEST_CODE = /^(Client|Sender|VersionMismatch|MustUnderstand)\b/;
const SERVER_TROUBLE =
  /\bjavax?\.(net|io|sql|naming|transaction|jms)\.|\bjava\.lang\.\w+Error\b|(NullPointer|IllegalState|ClassCast|IndexOutOfBounds|SQL|Timeout|Connect)\w*Exception|unavailable|timed out|try again/i;

export const judgeFault: FaultJudge = ({ code, reason }) => ({ kind: kindOfFault(code, reason), reason });

function kindOfFault(code: string, reason: string): SoapErrorKind {
  // A fault may quote the alert, whose words say nothing about the fault.
  const said = reason.replace(/"(?:[^"\\]|\\.)*"/g, '""');
  if (LOGIN_CODE.test(code)) return 'login';
  if (/duplicate/i.test(code) || DUPLICATE.test(said)) return 'duplicate';
  if (LOGIN.test(said)) return 'login';
  if (REQUEST_CODE.test(code)) return 'refused';
  // Axis gives this one code to whatever the service throws, be it a refusal or a crash.
  return code === 'Server.userException' && !SERVER_TROUBLE.test(said) ? 'refused' : 'server-fault';
}
