// Sending once. The document is kept from the first try until the gateway answers, so each retry is the same bytes,
// which the gateway takes as a duplicate.
import { address } from '../address.ts';
import { failureOf, post, type Failure } from '../api/request.ts';
import { kept } from '../kept.ts';
import { Watched } from '../watched.ts';

export interface Outgoing {
  xml: string;
  /** For a person to know it by. */
  title: string;
  sent: string;
  /** The name under which its draft is kept. */
  draftName: string;
}

const keptOutgoing = kept<Outgoing>('outgoing');

/** What was posted and has had no answer, so that it may or may not have gone out. */
export const inDoubt = new Watched(keptOutgoing.read());

export function forget(): void {
  keptOutgoing.write(undefined);
  inDoubt.set(undefined);
}

export async function send(outgoing: Outgoing): Promise<{ id: string } | { failure: Failure }> {
  keptOutgoing.write(outgoing);
  // Whoever leaves the form before the answer must not come back to a draft that can be sent anew.
  const unwatch = address.watch(() => inDoubt.set(outgoing));
  try {
    const { id } = await post<'Admission'>('v1/alerts', outgoing.xml);
    kept(outgoing.draftName).write(undefined);
    forget();
    return { id };
  } catch (fault) {
    const failure = failureOf(fault);
    // The refusal of a later try says nothing of the first.
    if (failure.isRefusal && !inDoubt.value) forget();
    else inDoubt.set(outgoing);
    return { failure };
  } finally {
    unwatch();
  }
}
