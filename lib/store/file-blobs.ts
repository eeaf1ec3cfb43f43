import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { BlobStore } from './contents.ts';

export function fileBlobs(folder: string): BlobStore {
  return {
    async put(key, bytes) {
      // Written under another name first, so that a crash never leaves half a blob under a key.
      const partial = join(folder, `${key}.${randomUUID()}.partial`);
      await mkdir(folder, { recursive: true });
      await writeFile(partial, bytes, { flush: true });
      await rename(partial, join(folder, key));
    },
    delete: (key) => rm(join(folder, key), { force: true }),
    get: (key) => readFile(join(folder, key)),
  };
}
