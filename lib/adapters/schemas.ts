// Every kind of destination and source, by its settings. The type checker then asks for its line in registry.ts.
import * as z from 'zod';
import { schema as dmOpen } from './dm-open/settings.ts';
import { schema as eas } from './eas/settings.ts';
import { schema as eventbridge } from './eventbridge/settings.ts';
import { schema as feed } from './feed/settings.ts';
import { schema as hazcollect } from './hazcollect/settings.ts';
import { schema as ipaws } from './ipaws/settings.ts';
import { schema as wea } from './wea/settings.ts';
import { schema as webhook } from './webhook/settings.ts';

const DESTINATIONS = [webhook, eas, wea, hazcollect, ipaws, eventbridge] as const;
const SOURCES = [dmOpen, feed] as const;

function oneOf(kinds: readonly { shape: { type: z.ZodLiteral<string> } }[]): { error: string } {
  return { error: `must be one of ${kinds.map(({ shape }) => shape.type.value).join(', ')}` };
}

export const destinationSchema = z.discriminatedUnion('type', DESTINATIONS, oneOf(DESTINATIONS));
export type DestinationConfig = z.infer<typeof destinationSchema>;

export const sourceSchema = z.discriminatedUnion('type', SOURCES, oneOf(SOURCES));
export type SourceConfig = z.infer<typeof sourceSchema>;
