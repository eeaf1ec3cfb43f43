import { problem, type Result } from '../../gateway/checkup.ts';
import { messageOf } from '../../gateway/gateway.ts';
import { SoapError } from './error.ts';

/** What a call that failed says to somebody who is checking a configuration. `login` names the settings to look at. */
export function failedCall(fault: unknown, login: string): Result {
  return fault instanceof SoapError && fault.kind === 'login'
    ? problem('login', `${fault.message}; check ${login}`)
    : problem('connection', `${messageOf(fault)}; check url, and that the service is up`);
}
