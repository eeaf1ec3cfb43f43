// The settings of every kind of destination and source. This loads zod, so a Lambda function imports only its types.
import * as z from 'zod';
import { schema as dmOpen } from './dm-open/settings.ts';
import { schema as feed } from './feed/settings.ts';
import * as KINDS from './kinds.ts';
import type { AwsAccess } from './settings.ts';

type Schema = (typeof KINDS)[keyof typeof KINDS]['schema'];

const DESTINATIONS = Object.values(KINDS).map(({ schema }) => schema) as [Schema, ...Schema[]];
const SOURCES = [dmOpen, feed] as const;

function oneOf(kinds: readonly { shape: { type: z.ZodLiteral<string> } }[]): { error: string } {
  return { error: `must be one of ${kinds.map(({ shape }) => shape.type.value).join(', ')}` };
}

export const destinationSchema = z.discriminatedUnion('type', DESTINATIONS, oneOf(DESTINATIONS));
export type DestinationConfig = z.infer<typeof destinationSchema>;

export const sourceSchema = z.discriminatedUnion('type', SOURCES, oneOf(SOURCES));
export type SourceConfig = z.infer<typeof sourceSchema>;

export function awsAccessOf(destination: DestinationConfig): AwsAccess[] {
  const kind = KINDS[destination.type] as { awsAccess?: (settings: DestinationConfig) => AwsAccess[] };
  return kind.awsAccess?.(destination) ?? [];
}
