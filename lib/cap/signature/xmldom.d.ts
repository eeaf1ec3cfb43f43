declare module '@xmldom/xmldom/lib/dom.js' {
  export class DOMImplementation {
    createDocument(namespace: null, name: null): unknown;
  }
}
