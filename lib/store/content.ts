/** Gzipped bytes, in the item or else in the blob store under their SHA-256. */
export type Content = { gzip: Uint8Array } | { blob: string };
