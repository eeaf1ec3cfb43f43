// The schema's anyURI, as libxml2 checks it: RFC 3986's structure, with spaces and non-ASCII letters let through.
const PARTS = /^(?:([^:/?#]*):)?(?:\/\/([^/?#]*))?([^#]*)(?:#(.*))?$/s;
const SCHEME = /^[a-z][a-z\d+.-]*$/i;
const AUTHORITY = /^(?:[^@[\]]*@)?(?:\[[\da-f:.]+\]|[^@:[\]]*)(?::\d{1,9})?$/i;
const STRAY_PERCENT = /%(?![\da-f]{2})/gi;

export function isSchemaUri(text: string): boolean {
  const [, scheme, authority, pathAndQuery = '', fragment] = PARTS.exec(text) ?? [];
  return (
    (scheme === undefined || SCHEME.test(scheme)) &&
    (authority === undefined || AUTHORITY.test(authority)) &&
    !/[[\]]/.test(pathAndQuery) &&
    !fragment?.includes('#') &&
    text.search(STRAY_PERCENT) < 0
  );
}

/** Without the spaces and other characters that the schema lets through. Parsers ask this of a namespace. */
export function isStrictUri(text: string): boolean {
  return /^[\w.~:/?#[\]@!$&'()*+,;=%-]*$/.test(text) && isSchemaUri(text);
}

/** Percent-encodes the characters that browsers take as they are, if that makes a URI. */
export function repairUri(text: string): string | undefined {
  const [, scheme, authority, pathAndQuery = '', fragment] = PARTS.exec(text.replace(STRAY_PERCENT, '%25')) ?? [];
  const repaired =
    (scheme === undefined ? '' : `${scheme}:`) +
    (authority === undefined ? '' : `//${authority}`) +
    pathAndQuery.replace(/[[\]]/g, encodeURIComponent) +
    (fragment === undefined ? '' : `#${fragment.replaceAll('#', '%23')}`);
  return isSchemaUri(repaired) ? repaired : undefined;
}

export function isAbsoluteUri(text: string): boolean {
  return /^[a-z][a-z\d+.-]*:/i.test(text);
}
