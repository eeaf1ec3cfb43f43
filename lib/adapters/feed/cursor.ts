// What is remembered of a feed between polls. The API shows it, so it holds no URL.
import * as z from 'zod';

const pageSchema = z.object({
  /** Hashes of its address and of its content. */
  address: z.string(),
  digest: z.string(),
  etag: z.string().optional(),
  modified: z.string().optional(),
  hasNext: z.boolean(),
});
export type KnownPage = z.infer<typeof pageSchema>;

const cursorSchema = z.object({
  /** A hash of the settings that decide what becomes of an entry. */
  settings: z.string().optional(),
  /** When every page was last read in full. */
  readAt: z.number().optional(),
  pages: z.array(pageSchema).default([]),
  /** From Retry-After. */
  notBefore: z.number().optional(),
});
export type Cursor = z.infer<typeof cursorSchema>;

/** One that is not ours, as when a source has changed its type, is as none. */
export function readCursor(text: string | undefined): Cursor {
  try {
    return cursorSchema.parse(JSON.parse(text ?? '{}'));
  } catch {
    return { pages: [] };
  }
}

export const writeCursor = (cursor: Cursor): string => JSON.stringify(cursor);
