// The pieces of configuration that sources share.
import * as z from 'zod';
import type { SourceSettings } from '../gateway/source.ts';
import { nameSchema, type ReadSecret } from './settings.ts';
import { readTrust, trustSchema } from './trust.ts';

export const sourceFields = {
  name: nameSchema,
  everySeconds: z.number().min(1).max(86_400).default(60),
  authoritative: z.boolean().default(false),
  trust: trustSchema.optional(),
  timeoutSeconds: z.number().min(0.1).max(120).default(30),
};

export function sourceSettings(
  { name, type, everySeconds, authoritative, trust }: z.infer<z.ZodObject<typeof sourceFields>> & { type: string },
  readSecret: ReadSecret,
): SourceSettings {
  return { name, type, everySeconds, authoritative, trust: async () => trust && readTrust(trust, readSecret) };
}
