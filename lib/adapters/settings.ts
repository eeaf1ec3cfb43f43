// The pieces of configuration that adapters share. What runs in a function imports only their types, to load no zod.
import * as z from 'zod';
import { CATEGORIES, SCOPES, SEVERITIES, STATUSES } from '../cap/model.ts';
import { MODES } from '../gateway/destination.ts';
import { areaFields } from './area-settings.ts';

const text = z.string().min(1);
export const listOf = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> =>
  z.array(item).min(1, 'needs at least one value');

export const secretSchema = z.union(
  [z.strictObject({ env: text }), z.strictObject({ file: text }), z.strictObject({ secretsManager: text })],
  { error: 'must be { "env": NAME }, { "file": PATH } or { "secretsManager": NAME }, never the secret itself' },
);
export type Secret = z.infer<typeof secretSchema>;

/** One secret, or several while one replaces another. */
export const secretsSchema = z.union([secretSchema, listOf(secretSchema)], {
  error:
    'must be { "env": NAME }, { "file": PATH } or { "secretsManager": NAME }, or a list of them; never the secret itself',
});

/** Not secret, but kept and read in the same ways. A bare string is a file's path. */
export const fileSchema = z.union([text.transform((file): Secret => ({ file })), secretSchema], {
  error: 'must be a path, { "file": PATH }, { "env": NAME } or { "secretsManager": NAME }',
});

/** Gives a secret's value, or throws an error that names where it was looked for. */
export type ReadSecret = (secret: Secret) => Promise<string>;

/** Fits in the name of a queue, and in a webhook's id. */
export const nameSchema = z.string().regex(/^[a-z\d][\w-]{0,47}$/i, 'must be 1 to 48 letters, digits, - or _');

const areasSchema = z
  .strictObject({
    same: listOf(areaFields.same).optional(),
    ugc: listOf(areaFields.ugc).optional(),
    geometry: areaFields.geometry.optional(),
    zoneCounties: fileSchema.optional(),
  })
  .refine(({ same, ugc, geometry }) => same ?? ugc ?? geometry, 'needs same, ugc or geometry');

export const filterSchema = z.strictObject({
  status: listOf(z.enum(STATUSES).exclude(['Draft'])).optional(),
  scope: listOf(z.enum(SCOPES)).optional(),
  events: listOf(
    z
      .string()
      .regex(/^[a-z]{3}$/i, 'must be a SAME event code, such as "EVI"')
      .toUpperCase(),
  ).optional(),
  categories: listOf(z.enum(CATEGORIES)).optional(),
  minSeverity: z.enum(SEVERITIES).optional(),
  senders: listOf(text).optional(),
  from: listOf(text).optional(),
  areas: areasSchema.optional(),
});

/** `mode` has no default here: a way to the public is opened on purpose. */
export const destinationFields = {
  name: nameSchema,
  mode: z.enum(MODES),
  match: filterSchema.default({}),
  sameAs: z.array(text).default([]),
  timeoutSeconds: z.number().min(0.1).max(60).default(15),
};

/** A permission that a destination's function needs on AWS, beyond its own queue and secrets. */
export interface AwsAccess {
  actions: string[];
  /** An ARN, or the parts of one in the gateway's own account. The region is the gateway's unless given. */
  resource: string | { service: string; region?: string | undefined; resource: string; resourceName: string };
}

export const cogIdSchema = z.int().positive();

export const endpointFields = { url: text, allowHttp: z.boolean().default(false) };

/** The settings of every destination that is reached by a signed POST. */
export const receiverFields = { ...endpointFields, secret: secretsSchema, token: secretSchema.optional() };
export type ReceiverSettings = z.infer<z.ZodObject<typeof receiverFields>>;

export const derivingFields = { deriveGeocodes: z.boolean().default(false) };

const certificateSchema = z.union([z.string().startsWith('-----BEGIN CERTIFICATE-----'), fileSchema]);

export const trustSchema = z.union([listOf(certificateSchema), certificateSchema.transform((one) => [one])], {
  error: 'must list certificates, each as PEM, a path, { "file": PATH }, { "env": NAME } or { "secretsManager": NAME }',
});
export type TrustSetting = z.infer<typeof trustSchema>;

export const sourceFields = {
  name: nameSchema,
  everySeconds: z.number().min(1).max(86_400).default(60),
  authoritative: z.boolean().default(false),
  trust: trustSchema.optional(),
  timeoutSeconds: z.number().min(0.1).max(120).default(30),
};
export type SourceFields = z.infer<z.ZodObject<typeof sourceFields>>;

export function checkEndpoint(settings: { url: string; allowHttp: boolean }, context: z.RefinementCtx): void {
  const message = urlFault(settings.url, settings.allowHttp);
  if (message !== undefined) context.addIssue({ code: 'custom', path: ['url'], message });
}

/** Never quotes the URL, since some hold a secret. */
function urlFault(url: string, allowHttp: boolean): string | undefined {
  if (!URL.canParse(url) || !/^https?:\/\//i.test(url)) return 'must be a URL that starts with https://';
  const { protocol, hostname, username, password } = new URL(url);
  if (username !== '' || password !== '') return 'may not hold a user name or a password';
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
  return protocol === 'https:' || isLoopback || allowHttp
    ? undefined
    : 'must be https, or http to loopback, unless "allowHttp" is true';
}
