import type { ReadSecret, Secret } from './settings.ts';

/** A bearer token, if there is one. It is checked here, since the error that fetch throws for a bad header quotes it. */
export async function readToken(secret: Secret | undefined, readSecret: ReadSecret): Promise<string | undefined> {
  const token = secret && (await readSecret(secret));
  if (token !== undefined && !/^[!-~]+$/.test(token))
    throw new Error('the token must be printable ASCII, with no space');
  return token;
}
