// Standard Webhooks 1.0 signatures.
import { createHmac } from 'node:crypto';

const MIN_KEY_BYTES = 16;

/** Throws if the secret is not what every receiver's library expects. */
export function keyOf(secret: string): Buffer {
  const base64 = secret.replace(/^whsec_/, '');
  const key = Buffer.from(base64, 'base64');
  if (!/^[A-Za-z\d+/]+={0,2}$/.test(base64) || key.length < MIN_KEY_BYTES) {
    throw new Error(
      `the secret must be whsec_ and then at least ${MIN_KEY_BYTES} random bytes in base64; ` +
        'make one with: echo "whsec_$(openssl rand -base64 32)"',
    );
  }
  return key;
}

export function signature(key: Buffer, id: string, timestamp: string, body: Uint8Array): string {
  return `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.`).update(body).digest('base64')}`;
}

export function signatureHeaders(
  keys: readonly Buffer[],
  id: string,
  now: number,
  body: Uint8Array,
): Record<string, string> {
  const timestamp = String(Math.floor(now / 1000));
  return {
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': keys.map((key) => signature(key, id, timestamp, body)).join(' '),
  };
}
