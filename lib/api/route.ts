import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import * as z from 'zod';
import type { Role } from '../config/schema.ts';
import type { Gateway } from '../gateway/gateway.ts';
import type { AdmissionGate } from './admission-gate.ts';
import type { Client } from './keys.ts';
import type { Reply } from './problem.ts';
import type { ShapeName } from './shapes.ts';

export const instantParameter = z
  .string()
  // A + that was not escaped arrives as a space.
  .transform((text) => text.replace(/ (?=\d\d:\d\d$)/, '+'))
  .pipe(z.iso.datetime({ offset: true, error: 'must be a time with a zone, such as 2026-04-12T19:00:00Z' }))
  .transform((text) => Date.parse(text));

export interface Call<Query = unknown> {
  gateway: Gateway;
  /** Where one process takes many posts at once. */
  gate?: AdmissionGate | undefined;
  event: APIGatewayProxyEventV2;
  /** By the names in the route's path. */
  parameters: Record<string, string | undefined>;
  query: Query;
}

/** The replies that have no shape of ours. */
export type DocumentKind = 'cap' | 'atom' | 'geojson' | 'received';

interface Description<Query> {
  method: 'GET' | 'POST';
  /** Such as `/v1/alerts/{id}`. */
  path: string;
  name: string;
  summary: string;
  query?: z.ZodType<Query>;
  takesCap?: boolean;
  /** By status: what it means, and for a success, its shape. */
  replies: Record<number, [meaning: string, shape?: ShapeName | DocumentKind]>;
  /** With `publicFeed`, answers those who lack the role. Where it gives nothing, they are refused as ever. */
  handlePublic?(call: Call<Query>): Promise<Reply | undefined>;
}

/** One operation of the API. The router and the OpenAPI document both read these. */
export type Route<Query = unknown> = Description<Query> &
  (
    | { role: 'none'; handle(call: Call<Query>): Promise<Reply> }
    | { role: Role | 'any'; handle(call: Call<Query>, client: Client): Promise<Reply> }
  );
