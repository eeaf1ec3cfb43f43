// Writes requests with `soap`, so that the WSDL decides their style, names, namespaces and SOAPAction.
import type { Client, IHttpClient, SoapMethod, WSDL } from 'soap';
import { parseXml, type XmlElement } from '../../cap/xml.ts';
import { attributeOf, childrenOf, SOAP_ENCODING } from '../soap/envelope.ts';
import type { HttpRequest } from '../soap/transport.ts';
import { toParameters, type Argument } from './parameters.ts';
import type { Method } from './service.ts';

type Operation = WSDL['definitions']['bindings'][string]['methods'][string];

export class Binding {
  private readonly wsdl: WSDL;
  private readonly Client: typeof Client;

  private constructor(wsdl: WSDL, client: typeof Client) {
    this.wsdl = wsdl;
    this.Client = client;
  }

  /** Loads `soap`, which takes a quarter of a second, and so is left until a request needs it. */
  static async load(text: string): Promise<Binding> {
    const root = parseXml(text.trimStart());
    if (root.name !== 'definitions') throw new Error(`its root is ${root.name}, not definitions`);
    refuseImports(root);
    const imported = await import('soap');
    // A bundle that is split into chunks gives only a default export, and some loaders give none.
    const soap = (imported.default as typeof imported | undefined) ?? imported;
    const wsdl = await new Promise<WSDL>((resolve, reject) => {
      const loading = new soap.WSDL(text.trimStart(), '', {});
      loading.onReady((fault: Error | null | undefined) => (fault ? reject(fault) : resolve(loading)));
    });
    return new Binding(wsdl, soap.Client);
  }

  /** `soap` never sees the reply: its objects lose order and leading zeros, and it follows references without limit. */
  compose(method: Method, args: readonly Argument[]): Promise<HttpRequest> {
    return new Promise((resolve, reject) => {
      const operation = this.operation(method);
      const isEncoded = (operation.inputSoap as { use?: string } | null)?.use === 'encoded';
      const capture = (_url: string, body: string, _callback: unknown, headers: Record<string, string>): void =>
        resolve({ body, headers });
      const client = new this.Client(this.wsdl, '', { httpClient: { request: capture } as unknown as IHttpClient });
      if (isEncoded) client.addBodyAttribute({ 'soap:encodingStyle': SOAP_ENCODING });
      const { input } = operation.description(this.wsdl.definitions) as { input: unknown };
      const parameters = toParameters(method, input, args, isEncoded);
      // In the rpc style, `soap` wants null for a message with no parts.
      (client[method] as SoapMethod)(operation.style === 'rpc' && args.length === 0 ? null : parameters, reject);
    });
  }

  private operation(method: Method): Operation {
    // Where several ports have a method, the client of `soap` calls the last.
    const ports = Object.values(this.wsdl.definitions.services).flatMap((service) => Object.values(service.ports));
    const operation = ports.map(({ binding }) => binding.methods[method]).findLast((each) => each !== undefined);
    if (!operation) throw new Error(`the WSDL has no operation ${method}`);
    return operation;
  }
}

/** `soap` would fetch these, from the network or the disk. */
function refuseImports(element: XmlElement): void {
  const location = attributeOf(element, 'schemaLocation') ?? attributeOf(element, 'location');
  if (location && ['import', 'include', 'redefine'].includes(element.name)) {
    throw new Error(`it refers to ${location}, which is never fetched; put that document's content in the WSDL`);
  }
  childrenOf(element).forEach(refuseImports);
}
