/** A SOAP fault. Axis gives `Server.userException` to whatever a service throws, and `Client` to a bad message. */
export class Fault extends Error {
  readonly code: string;

  constructor(message: string, code = 'Server.userException') {
    super(message);
    this.code = code;
  }
}
