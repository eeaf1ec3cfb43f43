import { gunzipSync, gzipSync } from 'node:zlib';
import type { Content } from './content.ts';
import { sha256 } from './keys.ts';
import type { StoredDocument } from './records.ts';

/** Keys are the hashes of what they hold, so a put can be repeated and can never alter a blob. */
export interface BlobStore {
  put(key: string, bytes: Uint8Array): Promise<void>;
  get(key: string): Promise<Uint8Array>;
  /** One that is not there is no fault. */
  delete(key: string): Promise<void>;
}

/** Well under DynamoDB's 400 KB, since every update of an item is paid for by the item's whole size. */
const MAX_INLINE_BYTES = 48 * 1024;
const NEWLINE = 10;

const compress = (bytes: Buffer): Buffer => gzipSync(bytes, { level: 1 });

/** One line of JSON, and then the original bytes. They share most of their text, so they compress well together. */
function bytesOf({ original, ...understood }: StoredDocument): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify(understood)}\n`), original]);
}

/** Documents and payloads, of any size. */
export class Contents {
  private readonly blobs: BlobStore;

  constructor(blobs: BlobStore) {
    this.blobs = blobs;
  }

  saveDocument(document: StoredDocument): Promise<Content> {
    return this.save(bytesOf(document));
  }

  /** The document as content for its item, with nothing written. Gives nothing if it may need a blob. */
  inlineDocument(document: StoredDocument): Content | undefined {
    const gzip = document.original.length <= MAX_INLINE_BYTES ? compress(bytesOf(document)) : undefined;
    return gzip && gzip.length <= MAX_INLINE_BYTES ? { gzip } : undefined;
  }

  async loadDocument(content: Content): Promise<StoredDocument> {
    const bytes = await this.load(content);
    const end = bytes.indexOf(NEWLINE);
    return { ...(JSON.parse(bytes.toString('utf8', 0, end)) as StoredDocument), original: bytes.subarray(end + 1) };
  }

  savePayload(payload: unknown): Promise<Content> {
    return this.save(Buffer.from(JSON.stringify(payload)));
  }

  async loadPayload(content: Content): Promise<unknown> {
    return JSON.parse((await this.load(content)).toString());
  }

  async save(bytes: Buffer): Promise<Content> {
    const gzip = compress(bytes);
    if (gzip.length <= MAX_INLINE_BYTES) return { gzip };
    const blob = sha256(gzip);
    await this.blobs.put(blob, gzip);
    return { blob };
  }

  /** Gzip's own checksum catches a damaged blob. */
  async load(content: Content): Promise<Buffer> {
    return gunzipSync('gzip' in content ? content.gzip : await this.blobs.get(content.blob));
  }
}
