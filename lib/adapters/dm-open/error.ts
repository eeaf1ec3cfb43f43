import { SoapError, type SoapErrorKind } from '../soap/error.ts';

export type DmOpenErrorKind = SoapErrorKind;

export class DmOpenError extends SoapError {
  override readonly name = 'DmOpenError';
}
