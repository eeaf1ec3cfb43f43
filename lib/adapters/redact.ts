// Error replies often repeat the request, and a reason is logged and shown to every reader.

const SHORTEST_KEY = 8;

/** The parts of an address that may be a key, both as written and decoded. `publicPath` is known to hold none. */
export function secretsInUrl({ pathname, search, searchParams }: URL, publicPath = ''): string[] {
  const inPath = pathname.split('/').filter((part) => !publicPath.split('/').includes(part));
  const inQuery = search.split('&').map((pair) => pair.slice(pair.indexOf('=') + 1));
  return [...inPath, ...inQuery, ...searchParams.values()].filter((part) => part.length >= SHORTEST_KEY);
}

export function redact(text: string, secrets: readonly string[]): string {
  // Longest first, since hiding a short secret inside a longer one would leave the rest of the longer one showing.
  const longestFirst = secrets.filter(Boolean).sort((a, b) => b.length - a.length);
  return longestFirst.reduce((safe, secret) => safe.replaceAll(secret, '[hidden]'), text);
}
