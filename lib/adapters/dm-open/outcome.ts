// Tells an answer from a failure, and one kind of failure from another.
import { Unreadable } from '../../cap/finding.ts';
import { childrenOf, Envelope } from './envelope.ts';
import { DmOpenError, unreadableReply, type DmOpenErrorKind } from './error.ts';
import type { HttpReply } from './transport.ts';

/** The envelope of a successful reply. Throws a DmOpenError for any other. */
export function openReply({ status, headers, body }: HttpReply): Envelope {
  const failure = (kind: DmOpenErrorKind, why: string): DmOpenError =>
    new DmOpenError(kind, why, headers['retry-after']);
  if (status === 401 || status === 403) throw failure('login', `the login was refused with HTTP ${status}`);
  if (status === 502 || status === 504) throw failure('no-reply', `a gateway lost the reply, with HTTP ${status}`);
  if (status >= 300 && status < 400) throw failure('unavailable', `HTTP ${status}, a redirect, which is not followed`);

  const envelope = tryToRead(body, headers['content-type']);
  if (envelope instanceof Envelope && envelope.content.name === 'Fault') {
    const { code, reason } = readFault(envelope);
    throw failure(kindOfFault(code, reason), `${reason} (fault ${code})`);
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

// No fault of DM-OPEN's survives, so these go by Axis's codes and by what such faults commonly say.
const LOGIN_CODE = /authenticat|unauthorized/i;
const LOGIN =
  /authenticat(ion|ed)|log[io]n (failed|refused)|(invalid|bad|wrong|incorrect) (user|password|credential|log[io]n)/i;
const DUPLICATE =
  /duplicate ?(alert|message|nwem|post|identifier|sender|key|entry|exception|\W*$)|\b(is|as) (a )?duplicate|already (exists|been posted|in the system)/i;
const REQUEST_CODE = /^(Client|Sender|VersionMismatch|MustUnderstand)\b/;
const SERVER_TROUBLE =
  /\bjavax?\.(net|io|sql|naming|transaction|jms)\.|\bjava\.lang\.\w+Error\b|(NullPointer|IllegalState|ClassCast|IndexOutOfBounds|SQL|Timeout|Connect)\w*Exception|unavailable|timed out|try again/i;

function kindOfFault(code: string, reason: string): DmOpenErrorKind {
  // A fault may quote the alert, whose words say nothing about the fault.
  const said = reason.replace(/"(?:[^"\\]|\\.)*"/g, '""');
  if (LOGIN_CODE.test(code)) return 'login';
  if (/duplicate/i.test(code) || DUPLICATE.test(said)) return 'duplicate';
  if (LOGIN.test(said)) return 'login';
  if (REQUEST_CODE.test(code)) return 'refused';
  // Axis gives this one code to whatever the service throws, be it a refusal or a crash.
  return code === 'Server.userException' && !SERVER_TROUBLE.test(said) ? 'refused' : 'server-fault';
}
