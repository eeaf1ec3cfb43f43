import * as z from 'zod';
import { INBOUND_BUS } from '../adapters/eventbridge/inbound.ts';
import { destinationSchema, sourceSchema } from '../adapters/schemas.ts';
import { listOf, secretsSchema, trustSchema } from '../adapters/settings.ts';
import { ConfigError } from './error.ts';

export const ROLES = ['post', 'read', 'operate'] as const;
export type Role = (typeof ROLES)[number];

const clientSchema = z
  .strictObject({
    name: z.string().regex(/^[\w.@-]{1,64}$/, 'must be 1 to 64 letters, digits, . @ - or _'),
    key: secretsSchema.optional(),
    accounts: z
      .array(z.string().regex(/^\d{12}$/, 'must be the twelve digits of an AWS account, as a string'))
      .default([]),
    roles: listOf(z.enum(ROLES)),
    senders: z.array(z.string().regex(/^(\*|[^\s,*]+)$/, 'must be one whole CAP sender, or "*" for any')).default([]),
    strict: z.boolean().default(false),
    trust: trustSchema.optional(),
  })
  .refine(({ key, accounts }) => key !== undefined || accounts.length > 0, { path: ['key'], error: 'is required' })
  .refine(({ roles, accounts }) => roles.includes('post') || accounts.length === 0, {
    path: ['accounts'],
    error: 'needs the role post',
  })
  .refine(({ roles, senders }) => !roles.includes('post') || senders.length > 0, {
    path: ['senders'],
    error: 'is needed for the role post: list the senders that this client may post as, or ["*"]',
  });
export type ClientConfig = z.infer<typeof clientSchema>;

export const configSchema = z
  .strictObject({
    $schema: z.string().optional(),
    clients: z.array(clientSchema),
    destinations: z.array(destinationSchema),
    sources: z.array(sourceSchema).default([]),
    retentionDays: z.int().min(1).max(36_500).optional(),
    publicFeed: z.boolean().default(false),
  })
  .superRefine(({ clients, destinations, sources }, context) => {
    const complain = (path: (string | number)[], message: string): void =>
      context.addIssue({ code: 'custom', path, message });
    for (const [list, items] of Object.entries({ clients, destinations, sources })) {
      items.forEach(({ name }, index) => {
        if (items.findIndex((other) => other.name === name) < index)
          complain([list, index, 'name'], `"${name}" is used twice`);
      });
    }
    sources.forEach(({ name }, index) => {
      if (clients.some((client) => client.name === name))
        complain(['sources', index, 'name'], `"${name}" is a client's name too, so a filter could not tell them apart`);
    });
    sources.forEach(({ name }, index) => {
      if (name === INBOUND_BUS) complain(['sources', index, 'name'], `"${name}" is kept for the gateway's own bus`);
    });
    clients.forEach(({ accounts }, index) => {
      const taken = accounts.find((account) => clients.findIndex((each) => each.accounts.includes(account)) < index);
      if (taken !== undefined) complain(['clients', index, 'accounts'], `${taken} is another client's too`);
    });
    // A misspelt name would make a filter match nothing, and nobody would know.
    const origins = [...clients, ...sources].map(({ name }) => name);
    destinations.forEach(({ match, sameAs }, index) => {
      for (const [path, names] of [
        [['match', 'from'], match.from ?? []],
        [['sameAs'], sameAs],
      ] as const) {
        const unknown = names.find((name) => !origins.includes(name));
        if (unknown !== undefined)
          complain(['destinations', index, ...path], `there is no client or source named "${unknown}"`);
      }
    });
  });
export type Config = z.infer<typeof configSchema>;

export type JsonPath = (string | number)[];

/** Throws a ConfigError with a line for each fault. `where` names the place in a file, if there is one. */
export function parseConfig(json: unknown, where: (path: JsonPath) => string = () => 'configuration'): Config {
  const result = configSchema.safeParse(json, { error: describeMissing });
  if (result.success) return result.data;
  const faults = result.error.issues.flatMap((issue) => {
    const path = issue.path as JsonPath;
    if (issue.code !== 'unrecognized_keys') return [{ path, message: issue.message }];
    return issue.keys.map((key) => ({ path: [...path, key], message: 'unknown key' }));
  });
  const lines = faults.map(
    ({ path, message }) => `${where(path)}: ${z.core.toDotPath(path) || 'the whole'}: ${message}`,
  );
  throw new ConfigError(lines.join('\n'));
}

function describeMissing(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_value') {
    return `${issue.input === undefined ? 'is required, and ' : ''}must be one of ${issue.values.join(', ')}`;
  }
  return issue.input === undefined ? 'is required' : undefined;
}
