// The routes that submit an alert, in earnest or to see what would happen.
import { placing } from '../../cap/wrapper/place.ts';
import { admit } from '../../gateway/ingest/admit.ts';
import type { Refusal, Submission } from '../../gateway/ingest/validate.ts';
import { messageOf, type Gateway } from '../../gateway/gateway.ts';
import { preview } from '../../gateway/queries/preview.ts';
import { alertBodyOf } from '../body.ts';
import type { Client } from '../keys.ts';
import { json, Problem, unavailable } from '../problem.ts';
import type { Call, Route } from '../route.ts';
import type { Shape } from '../shapes.ts';
import { deliveryView, reasonView } from '../views.ts';

const STATUS_OF: Record<Refusal['cause'], number> = { 'not-xml': 400, sender: 403, 'too-large': 413, unusable: 422 };

const REFUSALS: Route['replies'] = {
  400: ['Not XML'],
  403: ['The role or the sender is not allowed'],
  413: ['Larger than 4 MiB'],
  422: ['Not a usable alert, or a wrapper with none or several'],
};

/** With the gateway to submit it to, whose findings point into the wrapper if there is one. */
async function submissionOf({ gateway, event }: Call, client: Client): Promise<[Gateway, Submission]> {
  const { name, senders, strict, trust } = client;
  const body = await alertBodyOf(event);
  if (Array.isArray(body)) {
    const cause = body.some(({ code }) => code.startsWith('xml.')) ? 'not-xml' : 'unusable';
    const detail = body.map(({ line, message }) => `line ${line}: ${message}`).join('; ');
    gateway.log.warn('wrapper refused', { from: name, cause, detail });
    gateway.meter?.record('Refused', 1);
    throw problemOf({ outcome: 'refused', cause, detail, findings: body });
  }
  const { bytes, charset, placement } = body;
  return [
    placement ? placing(gateway, bytes, placement) : gateway,
    { bytes, charset, origin: { kind: 'client', name }, senders, strict, trust },
  ];
}

function problemOf({ cause, detail, findings }: Refusal): Problem {
  return new Problem(STATUS_OF[cause], detail, findings.length > 0 ? { findings } : {});
}

export const postAlert: Route = {
  method: 'POST',
  path: '/v1/alerts',
  role: 'post',
  name: 'postAlert',
  summary: 'Store an alert, and send it to every destination that it matches',
  takesCap: true,
  replies: {
    200: ['A duplicate of a stored alert; nothing is sent again', 'Admission'],
    202: ['Stored', 'Admission'],
    ...REFUSALS,
    409: ['Another alert has this sender, identifier and sent'],
    503: ['It may not be stored, or the gateway is too busy for a routine alert; send it again after Retry-After'],
  },
  async handle(call, client) {
    const submitted = await submissionOf(call, client);
    const admission = await (call.gate?.admit(...submitted) ?? admit(...submitted)).catch((fault: unknown) => {
      if (fault instanceof Problem) throw fault;
      call.gateway.log.error('alert not stored', { from: client.name, cause: messageOf(fault) });
      throw unavailable(
        'the alert may not have been stored, or may not have taken effect; send it again, which is always safe',
      );
    });
    if (admission.outcome === 'refused') throw problemOf(admission);
    if (admission.outcome === 'conflict') throw new Problem(409, admission.detail, { id: admission.id });
    const { id, outcome, findings, signature } = admission;
    const reply: Shape<'Admission'> = {
      id,
      outcome,
      findings,
      signature,
      deliveries: admission.deliveries.map(deliveryView),
    };
    return json(outcome === 'accepted' ? 202 : 200, reply, { location: `/v1/alerts/${id}` });
  },
};

export const previewAlert: Route = {
  method: 'POST',
  path: '/v1/preview',
  role: 'post',
  name: 'previewAlert',
  summary: 'Show what each destination would get, or why not. Stores nothing.',
  takesCap: true,
  replies: { 200: ['The preview', 'Preview'], ...REFUSALS },
  async handle(call, client) {
    const result = await preview(...(await submissionOf(call, client)));
    if (result.outcome === 'refused') throw problemOf(result);
    const { id, alreadyStored, findings } = result;
    const deliveries = result.deliveries.map(({ reason, ...rest }) => ({ ...rest, ...reasonView(reason) }));
    return json(200, { id, alreadyStored, findings, deliveries } satisfies Shape<'Preview'>);
  },
};
