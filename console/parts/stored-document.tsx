import type { VNode } from 'preact';
import type { Finding } from '../../lib/cap/finding.ts';
import { useLoaded } from '../api/polling.ts';
import { request, type Received } from '../api/request.ts';
import { decodeForShow } from '../cap/decode.ts';
import { Listing } from './listing.tsx';
import { Await } from './states.tsx';

/** A document as the gateway received it. */
export function StoredDocument(props: { path: string; name: string; findings: readonly Finding[] }): VNode {
  const loaded = useLoaded(props.path, async () => {
    const received = await request('GET', props.path);
    return { received, text: decodeForShow(received.bytes, received.contentType) };
  });
  return (
    <Await loaded={loaded} what="the document">
      {({ received, text }) => (
        <>
          <Listing text={text} findings={props.findings} />
          <button type="button" onClick={() => save(received, `${props.name}.${extensionOf(received)}`)}>
            Download the exact bytes
          </button>
        </>
      )}
    </Await>
  );
}

function extensionOf({ contentType }: Received): string {
  return /xml|json/.exec(contentType)?.[0] ?? (contentType.startsWith('text/') ? 'txt' : 'bin');
}

function save({ bytes }: Received, download: string): void {
  // Not as XML, which a browser would run if it opened the file in this origin.
  const href = URL.createObjectURL(new Blob([bytes], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download }).click();
  URL.revokeObjectURL(href);
}
