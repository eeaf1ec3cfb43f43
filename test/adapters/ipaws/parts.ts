// A COG, its client and the simulator, for the tests of each.
import { expect, onTestFinished } from 'vitest';
import { IpawsClient, type IpawsClientOptions } from '../../../lib/adapters/ipaws/client.ts';
import { IpawsError } from '../../../lib/adapters/ipaws/error.ts';
import type { Alert } from '../../../lib/cap/model.ts';
import { makeCogCredentials } from '../../../local/self-signed.ts';
import { startIpawsSimulator, type IpawsSimulatorOptions, type Post } from '../../../local/simulators/ipaws/server.ts';
import { xmlOf } from '../../support/alerts.ts';

export const NEVER = new AbortController().signal;
export const PATH = '/IPAWS_CAPService/IPAWS';
export const LOGON = { cogId: 120001, user: 'demo' };
export const COG = await makeCogCredentials(LOGON.cogId);

export const clientOf = (origin: string, options: Partial<IpawsClientOptions> = {}) =>
  new IpawsClient({ url: origin + PATH, ...LOGON, credentials: async () => COG, ...options });

export async function simulator(options: IpawsSimulatorOptions = {}) {
  const { url, close } = await startIpawsSimulator(options);
  onTestFinished(close);
  const client = clientOf(url);
  return {
    url,
    client,
    post: (alert: Alert) => client.postCAP(xmlOf(alert), NEVER),
    posts: async () => (await (await fetch(`${url}/_sim/posts`)).json()) as Post[],
    set: (state: object) => fetch(`${url}/_sim/state`, { method: 'PUT', body: JSON.stringify(state) }),
    /** Sends an envelope as it is. */
    async send(body: string, operation = 'postCAP') {
      const headers = { SOAPAction: `"http://gov.fema.ipaws.services/IPAWS_CAPService/${operation}"` };
      const reply = await fetch(url + PATH, { method: 'POST', headers, body });
      return { status: reply.status, xml: await reply.text() };
    },
  };
}

export async function failureOf(call: Promise<unknown>) {
  await expect(call).rejects.toBeInstanceOf(IpawsError);
  return (await call.catch((thrown) => thrown)) as IpawsError;
}

const pair = (name: string, value: string) =>
  `<subParaListItem><subParameterName>${name}</subParameterName><subParameterValue>${value}</subParameterValue></subParaListItem>`;

/** One item of a reply, from pairs such as `SAME=021059`. */
export const item = (name: string, value: string, ...pairs: string[]) =>
  `<parameterListItem><parameterName>${name}</parameterName><parameterValue>${value}</parameterValue>` +
  `${pairs.map((each) => pair(...(each.split('=') as [string, string]))).join('')}</parameterListItem>`;

/** An item of statuses, each such as `EAS 500 N Ack`. */
export const statuses = (...records: string[]) =>
  item('', '', ...records.flatMap((record) => record.split(' ').map((value, at) => `${FIELDS[at]}=${value}`)));
const FIELDS = ['CHANNELNAME', 'STATUSITEMID', 'ERROR', 'STATUS'];
