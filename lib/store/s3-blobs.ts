import type { S3Client } from '@aws-sdk/client-s3';
import { CALL_LIMIT, clientConfig, type AwsSettings } from './aws.ts';
import type { BlobStore } from './contents.ts';

type Sdk = typeof import('@aws-sdk/client-s3');

export function s3Blobs(Bucket: string, settings: AwsSettings = {}): BlobStore {
  // The client takes over 100 ms to import, and few alerts are large enough to need it.
  let loading: Promise<[Sdk, S3Client]> | undefined;
  const load = (): Promise<[Sdk, S3Client]> =>
    (loading ??= import('@aws-sdk/client-s3').then((sdk) => [
      sdk,
      new sdk.S3Client({ ...clientConfig(settings), forcePathStyle: settings.endpoint !== undefined }),
    ]));

  return {
    async put(Key, Body) {
      const [{ PutObjectCommand }, client] = await load();
      await client.send(new PutObjectCommand({ Bucket, Key, Body }));
    },
    async delete(Key) {
      const [{ DeleteObjectCommand }, client] = await load();
      await client.send(new DeleteObjectCommand({ Bucket, Key }));
    },
    async get(Key) {
      const [{ GetObjectCommand }, client] = await load();
      // The client's own time limit ends with the reply's headers; this one covers its body too.
      const abortSignal = AbortSignal.timeout(2 * CALL_LIMIT);
      const { Body } = await client.send(new GetObjectCommand({ Bucket, Key }), { abortSignal });
      if (!Body) throw new Error(`S3 gave no body for the blob ${Key}`);
      return Body.transformToByteArray();
    },
  };
}
