// What would become of a draft if it were sent now.
import type { Alert } from '../../lib/cap/model.ts';
import { sameEventCodes } from '../../lib/cap/named-values.ts';
import { writeAlert } from '../../lib/cap/write.ts';
import type { Outlet } from '../api/calls.ts';
import { post } from '../api/request.ts';
import type { Capabilities, Preview, Prospect } from '../api/shapes.ts';
import { contentsOf, type Contents } from '../cap/payload.ts';
import { reachOf, type Reach } from '../reach.ts';

export interface Leg extends Prospect {
  capabilities: Capabilities | undefined;
  contents: Contents;
  /** Only where it would be sent, at once or on release. */
  reach: Reach | undefined;
}

export interface Plan {
  alert: Alert;
  findings: Preview['findings'];
  legs: Leg[];
}

export async function planFor(alert: Alert, outlets: readonly Outlet[], now: number): Promise<Plan> {
  const { findings, deliveries } = await post<'Preview'>('v1/preview', writeAlert(alert).xml);
  const message = { ...alert, eventCodes: alert.info.flatMap(sameEventCodes) };
  const legs = deliveries.map((prospect) => {
    const outlet = outlets.find(({ name }) => name === prospect.destination);
    const goes = prospect.state === 'pending' || prospect.state === 'held';
    const capabilities = outlet?.capabilities;
    const contents = contentsOf(prospect.payload, capabilities?.payloadView);
    return { ...prospect, capabilities, contents, reach: goes ? reachOf(outlet, message, now) : undefined };
  });
  return { alert, findings, legs };
}

/** The changes by which words, places or time are lost, as against those of form. */
export const lossesOf = ({ changes }: Prospect): Prospect['changes'] =>
  changes.filter(({ code }) => /-(cut|dropped|lost|unauthorised|unusable|capped)$|\.eas-locations$/.test(code));
