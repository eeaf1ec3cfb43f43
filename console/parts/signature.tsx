import type { VNode } from 'preact';
import type { Detail } from '../api/shapes.ts';
import { Badge } from './badges.tsx';
import { Time } from './time.tsx';
import { sentence } from './wording.ts';

export function SignatureFacts({ signature }: { signature: Detail['signature'] }): VNode {
  if (!signature) return <>Not signed</>;
  const { status, trusted, intact, reason, signer } = signature;
  return (
    <>
      <Badge tone={trusted ? 'good' : intact ? 'warn' : 'bad'}>{status}</Badge> {sentence(reason)}
      {signer && (
        <p class="hint">
          Certificate of {signer.commonName}, from {signer.issuer}, valid until <Time at={signer.validTo} />.{' '}
          <code>{signer.fingerprint}</code>
        </p>
      )}
    </>
  );
}
