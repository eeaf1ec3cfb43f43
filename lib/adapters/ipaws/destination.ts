import * as z from 'zod';
import { openCredentials, type Credentials } from '../../cap/signature/credentials.ts';
import { sameEquivalent } from '../../channels/ipaws/areas.ts';
import type { Destination } from '../../gateway/destination.ts';
import { derivingFields, derivingGeocodes } from '../derive-geocodes.ts';
import {
  checkEndpoint,
  cogIdSchema,
  destinationFields,
  destinationSettings,
  endpointFields,
  fileSchema,
  secretSchema,
  type ReadSecret,
} from '../settings.ts';
import { check } from './check.ts';
import { IpawsClient } from './client.ts';
import { post } from './post.ts';
import { prepare, type Payload } from './prepare.ts';
import { ACTION_SCHEMES, IPAWS } from './service.ts';

const schema = z
  .strictObject({
    type: z.literal('ipaws'),
    ...destinationFields,
    ...derivingFields,
    ...endpointFields,
    cogId: cogIdSchema,
    user: z.string().regex(/^\P{Cc}+$/u, 'must be a user name'),
    certificate: fileSchema,
    privateKey: secretSchema,
    actionScheme: z.enum(ACTION_SCHEMES).default('http'),
  })
  .superRefine(checkEndpoint);

function create(settings: z.infer<typeof schema>, readSecret: ReadSecret): Destination<Payload> {
  const credentials = async (): Promise<Credentials> => ({
    certificate: await readSecret(settings.certificate),
    privateKey: await readSecret(settings.privateKey),
  });
  const client = new IpawsClient({ ...settings, credentials });
  const destination: Destination<Payload> = {
    ...destinationSettings(settings),
    isChannel: true,
    tellsDissemination: true,
    refusesRepeats: true,
    system: IPAWS,
    prepare,
    send: (payload, attempt) => post(client, payload, attempt),
    capIn: ({ cap }) => cap,
    // A certificate that has expired stops this destination, but must not stop the gateway's start.
    checkSecrets: async () => openCredentials(await credentials()),
    check: async (probe) => check(client, settings.cogId, await credentials(), probe),
  };
  return settings.deriveGeocodes
    ? derivingGeocodes(destination, { reads: (geocode) => sameEquivalent(geocode) !== undefined })
    : destination;
}

export const ipaws = { schema, create };
