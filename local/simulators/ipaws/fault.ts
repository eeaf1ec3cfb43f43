/** A SOAP fault. Those with a `wsse:` code are WS-Security's. */
export class Fault extends Error {
  readonly code: 'soap:Client' | 'wsse:InvalidSecurity' | 'wsse:FailedCheck' | 'wsse:FailedAuthentication';

  constructor(code: Fault['code'], message: string) {
    super(message);
    this.code = code;
  }
}
