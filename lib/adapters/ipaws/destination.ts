import { openCredentials, type Credentials } from '../../cap/signature/credentials.ts';
import { sameEquivalent } from '../../channels/ipaws/areas.ts';
import { destinationSettings, type Destination } from '../../gateway/destination.ts';
import { derivingGeocodes } from '../derive-geocodes.ts';
import type { ReadSecret } from '../settings.ts';
import { check } from './check.ts';
import { IpawsClient } from './client.ts';
import { post } from './post.ts';
import { prepare, type Payload } from './prepare.ts';
import { IPAWS } from './service.ts';
import type { Settings } from './settings.ts';

export function create(settings: Settings, readSecret: ReadSecret): Destination<Payload> {
  const credentials = async (): Promise<Credentials> => ({
    certificate: await readSecret(settings.certificate),
    privateKey: await readSecret(settings.privateKey),
  });
  const client = new IpawsClient({ ...settings, credentials });
  const destination: Destination<Payload> = {
    ...destinationSettings(settings),
    isChannel: true,
    channels: ['EAS', 'WEA', 'NWEM', 'PUBLIC'],
    audience: {
      whom: 'phones, radio, television and NOAA Weather Radio, through FEMA’s IPAWS',
      whomIfNotPublic: 'the agencies that it is addressed to, through FEMA’s IPAWS',
    },
    payloadView: { form: 'CAP' },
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
