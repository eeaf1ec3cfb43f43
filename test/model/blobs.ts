// The blob store, in memory, with the faults that S3 has once the SDK has given up.
import { CALL_LIMIT } from '../../lib/store/aws.ts';
import type { BlobStore } from '../../lib/store/contents.ts';
import type { Invocation } from './history.ts';
import type { Storm } from './storm.ts';

/** For one invocation. */
export function faultyBlobs(storm: Storm, by: Invocation, blobs: Map<string, Uint8Array>): BlobStore {
  const { timeline, random } = storm;
  function request<Result>(action: string, key: string, act: () => Result) {
    const fault = storm.strike('blob', ['fails before', 'fails after', 'slow']);
    if (fault) by.metFault = true;
    const delay = () => (fault === 'slow' ? random.between(0, CALL_LIMIT / 2) : storm.latency());
    return storm.request(by, delay(), async () => {
      timeline.note(`${by.label} ${action} blob ${key.slice(0, 8)} ${fault ?? ''}`);
      const result = fault === 'fails before' ? undefined : act();
      const reply = () => {
        if (!result || fault === 'fails after') throw new Error(`the blob store did not ${action} ${key}`);
        return result;
      };
      return { after: delay(), reply };
    });
  }
  return {
    put: async (key, bytes) => void (await request('put', key, () => blobs.set(key, bytes))),
    get: (key) => request('get', key, () => blobs.get(key)),
    delete: async (key) => void (await request('delete', key, () => [blobs.delete(key)])),
  };
}
