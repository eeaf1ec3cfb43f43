import { gunzipSync, gzipSync } from 'node:zlib';
import { sha256 } from './keys.ts';
import type { Content, StoredDocument } from './records.ts';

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

/** Documents and payloads, of any size. */
export class Contents {
  private readonly blobs: BlobStore;

  constructor(blobs: BlobStore) {
    this.blobs = blobs;
  }

  /** One line of JSON, and then the original bytes. They share most of their text, so they compress well together. */
  saveDocument({ original, ...understood }: StoredDocument): Promise<Content> {
    return this.save(Buffer.concat([Buffer.from(`${JSON.stringify(understood)}\n`), original]));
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
    const gzip = gzipSync(bytes, { level: 1 });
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
