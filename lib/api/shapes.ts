// The API's replies. Their types and the OpenAPI document both come from here.
import * as z from 'zod';
import { MSG_TYPES, SCOPES, STATUSES, type Alert } from '../cap/model.ts';
import type { NwsFacts } from '../channels/nws/facts.ts';
import { CHANNELS, MODES, PAYLOAD_FORMS } from '../gateway/destination.ts';
import { ALERT_STATES } from '../gateway/queries/listing.ts';
import { BACKFILL_BY } from '../gateway/source.ts';
import { DELIVERY_STATES, HISTORY_EVENTS } from '../store/delivery-record.ts';
import type { ReasonCode } from '../store/reasons.ts';

const time = z.string().meta({ format: 'date-time' });
const id = z.string().describe("The gateway's id of an alert");

const Finding = z.object({
  level: z.enum(['error', 'repairable', 'warning']),
  code: z.string(),
  message: z.string(),
  path: z.string(),
  line: z.int(),
});
const findings = z.array(Finding);
const Change = z.object({ code: z.string(), message: z.string() });

const Signature = z.object({
  status: z.enum(['missing', 'broken', 'untrusted', 'expired', 'trusted']),
  intact: z.boolean(),
  trusted: z.boolean(),
  reason: z.string(),
  fault: z.string().optional(),
  signer: z
    .object({
      subject: z.string(),
      commonName: z.string(),
      issuer: z.string(),
      fingerprint: z.string(),
      validFrom: time,
      validTo: time,
      validity: z.enum(['valid', 'expired', 'not-yet-valid']),
    })
    .optional(),
});
const signature = Signature.optional().describe('There for a signed alert');

const Report = z.object({
  version: z.enum(['1.0', '1.1', '1.2']).nullable(),
  valid: z.boolean().describe('No finding is an error or repairable'),
  usable: z.boolean().describe('No finding is an error'),
  findings,
  signature,
});

const Delivery = z.object({
  destination: z.string(),
  state: z.enum(DELIVERY_STATES),
  reasonCode: (z.string() as z.ZodType<ReasonCode>)
    .optional()
    .describe('Stable, for programs. There whenever reason is.'),
  reason: z.string().optional().describe('For people, and may be reworded. There unless all went well.'),
  changes: z.array(Change).describe('How what is sent differs from what was received'),
  attempts: z.int(),
  needsPerson: z.boolean(),
  mayHaveArrived: z
    .boolean()
    .describe('It is not delivered, but an attempt got no answer, so the destination may have it'),
  disseminated: z.boolean().optional().describe('Whether the destination passes it on to the public, where it says'),
  details: z.record(z.string(), z.string()).optional().describe('The gist of what is sent, such as the EAS header'),
  updatedAt: time,
  nextAttemptAt: time.optional(),
  heldUntil: time.optional(),
  actions: z.array(z.object({ action: z.enum(['release', 'retry', 'discard']), by: z.string(), at: time })),
});
const deliveries = z.array(Delivery);
const HistoryEntry = Delivery.pick({ state: true, reasonCode: true, reason: true }).extend({
  at: time,
  event: z.enum(HISTORY_EVENTS),
  ms: z.int().optional().describe('How long an attempt took'),
  status: z.int().optional().describe("The HTTP status of an attempt's reply"),
  by: z.string().optional().describe('The operator'),
});
const DeliveryWithHistory = Delivery.extend({
  history: z.array(HistoryEntry).describe('Oldest first'),
  historyOmitted: z.int().describe('How many entries after the first are left out'),
});
const payload = z.unknown().optional().describe('What was sent, or would be');

const AlertSummary = z.object({
  id,
  state: z.enum(ALERT_STATES),
  endedBy: id.optional(),
  sender: z.string(),
  identifier: z.string(),
  sent: z.string(),
  status: z.enum(STATUSES),
  msgType: z.enum(MSG_TYPES),
  scope: z.enum(SCOPES),
  event: z.string().optional(),
  eventCodes: z.array(z.string()),
  headline: z.string().optional(),
  from: z.string().describe('The client or source that it came from'),
  receivedAt: time,
  expiresAt: time,
  deliveries,
});

const Acknowledgement = z.object({
  id,
  from: z.string(),
  sender: z.string(),
  sent: z.string(),
  status: z.enum(STATUSES),
  msgType: z.enum(MSG_TYPES),
  note: z.string().optional(),
  outcome: z
    .enum(['accepted', 'ignored', 'aired', 'rejected'])
    .optional()
    .describe("Where the note is an EAS station's"),
  detail: z.string().optional().describe('The call signs, or the reason'),
});

const capAlert = z.record(z.string(), z.unknown()).describe("CAP's element names. Whatever can repeat is an array.");

const AlertDetail = AlertSummary.extend({
  deliveries: z.array(DeliveryWithHistory),
  alert: capAlert as z.ZodType as z.ZodType<Alert>,
  findings,
  signature,
  nws: z
    .array(z.record(z.string(), z.unknown()).nullable() as z.ZodType as z.ZodType<NwsFacts | null>)
    .optional()
    .describe('For each info, its VTEC, event ending time, storm motion and UGC. There if any info has some.'),
  chain: z.array(id).describe('Every linked message and this one, oldest first'),
  acknowledgements: z.array(Acknowledgement),
});

const Prospect = Delivery.pick({
  destination: true,
  state: true,
  reasonCode: true,
  reason: true,
  changes: true,
}).extend({
  matched: z.boolean(),
  provisional: z
    .boolean()
    .optional()
    .describe("The destination's own answers, which a preview does not ask for, may change this"),
  payload,
});

const Connection = z.object({
  name: z.string(),
  type: z.string(),
  health: z.enum(['ok', 'failing', 'unknown']),
  lastSuccessAt: time.optional(),
  lastErrorAt: time.optional(),
  lastError: z.string().optional(),
});

const Capabilities = z.object({
  reachesPublic: z.boolean().describe('It is a way to the public, whatever its mode'),
  channels: z.array(z.enum(CHANNELS)),
  audience: z.object({
    whom: z.string().describe('Whom a message reaches, for a person to read'),
    whomIfNotPublic: z
      .string()
      .optional()
      .describe('There if it keeps Restricted and Private messages from the public'),
    gate: z
      .object({
        system: z.string(),
        eventsKeptBack: z.array(z.string()),
        modes: z
          .array(z.object({ name: z.string(), statuses: z.array(z.enum(STATUSES)) }))
          .describe('The statuses that it broadcasts in each mode. The usual mode is first.'),
      })
      .optional()
      .describe('There if it takes every message, and broadcasts only some'),
  }),
  refusesRepeats: z.boolean().describe('It takes an identifier only once'),
  hasDirectory: z.boolean(),
  payloadView: z.object({
    form: z.enum(PAYLOAD_FORMS),
    under: z.string().optional().describe("The key of the payload that holds the form's fields"),
  }),
});

const Destination = Connection.extend({
  mode: z.enum(MODES),
  capabilities: Capabilities,
  backlog: z.int().describe('Pending deliveries'),
  held: z.int(),
  needsPerson: z.int(),
  oldestPendingAt: time.optional(),
  check: z
    .object({
      at: time,
      results: z.array(
        z.object({ level: z.enum(['ok', 'notice', 'problem']), subject: z.string(), message: z.string() }),
      ),
      certificateExpiresAt: time.optional(),
    })
    .optional()
    .describe('The latest scheduled check, which sends no alert'),
});

const Directory = z.object({
  checkedAt: time,
  serverMode: z.string(),
  areas: z.array(
    z.object({ geoType: z.enum(['county', 'zone']), code: z.string(), name: z.string(), state: z.string() }),
  ),
  cogs: z.array(z.object({ id: z.int(), name: z.string() })),
});

const Backfill = z.object({
  id: z.string(),
  since: time,
  by: z.enum(BACKFILL_BY),
  requestedBy: z.string(),
  requestedAt: time,
  finishedAt: time.optional(),
  accepted: z.int(),
  duplicates: z.int(),
  setAside: z.int(),
  lastError: z.string().optional().describe('With finishedAt, why it is not whole'),
});

const SetAside = z.object({
  id: z.string(),
  label: z.string(),
  at: time,
  detail: z.string(),
  findings,
  seen: z.object({ by: z.string(), at: time }).optional().describe('There once an operator has marked it as seen'),
});

const Source = Connection.extend({
  stalled: z.boolean().describe("It is failing because the gateway's own polling has stopped"),
  everySeconds: z.number().optional(),
  backlog: z.int().describe('Alerts that have been offered, and are not stored yet'),
  cursor: z.string().optional().describe("Where polling has got to, in the source's own terms"),
  setAside: z
    .array(SetAside)
    .describe('Up to 50 documents that were unusable or in conflict, newest first. Seen ones give way to unseen ones.'),
  moreUnseen: z.boolean().describe('There are more unseen documents than setAside can list'),
  backfill: Backfill.optional(),
});

export const SHAPES = {
  Finding,
  Change,
  Signature,
  Report,
  Delivery,
  DeliveryDetail: DeliveryWithHistory.extend({ payload }),
  Admission: z.object({ id, outcome: z.enum(['accepted', 'duplicate']), findings, signature, deliveries }),
  Preview: z.object({ id, alreadyStored: z.boolean(), findings, deliveries: z.array(Prospect) }),
  AlertSummary,
  AlertList: z.object({
    alerts: z.array(AlertSummary),
    next: z.string().nullable().describe('The cursor of the next page'),
  }),
  AlertDetail,
  Capabilities,
  DestinationList: z.object({ destinations: z.array(Destination) }),
  Directory,
  Backfill,
  SetAside,
  Source,
  SourceList: z.object({ sources: z.array(Source) }),
  Client: z.object({ name: z.string(), roles: z.array(z.string()), senders: z.array(z.string()) }),
  Health: z.object({ status: z.literal('ok') }),
  Problem: z.object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    findings: findings.optional(),
    id: id.optional(),
  }),
};

export type ShapeName = keyof typeof SHAPES;
export type Shape<Name extends ShapeName> = z.infer<(typeof SHAPES)[Name]>;
