import * as z from 'zod';
import { signedReportOf } from '../../cap/signature/signed-reading.ts';
import { placed } from '../../cap/wrapper/place.ts';
import { PROFILES, readDocument } from '../../channels/profiles.ts';
import { alertBodyOf } from '../body.ts';
import { json } from '../problem.ts';
import type { Route } from '../route.ts';
import type { Shape } from '../shapes.ts';

const validateQuery = z.strictObject({ profile: z.enum(PROFILES).default('cap') });

export const validateAlert: Route<z.infer<typeof validateQuery>> = {
  method: 'POST',
  path: '/v1/validate',
  role: 'any',
  name: 'validateAlert',
  summary: "Check a document against CAP, and against a channel's profile",
  query: validateQuery,
  takesCap: true,
  replies: { 200: ['The report, whether or not the document is valid', 'Report'], 413: ['Larger than 4 MiB'] },
  async handle({ gateway, event, query }) {
    const body = await alertBodyOf(event);
    if (Array.isArray(body))
      return json(200, { version: null, valid: false, usable: false, findings: body } satisfies Shape<'Report'>);
    const { bytes, charset, placement } = body;
    const read = readDocument(bytes, { charset, profile: query.profile });
    const document = placement ? placed(read, placement) : read;
    return json(200, (await signedReportOf(bytes, document, { at: gateway.now(), charset })) satisfies Shape<'Report'>);
  },
};
