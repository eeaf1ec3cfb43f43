// What our clients and the simulators say to each other, recorded as samples.
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';
import { instantOf } from '../../lib/cap/time.ts';
import { readAlert } from '../../lib/index.ts';
import { readBody } from '../../local/http-api.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { startDmOpenSimulator } from '../../local/simulators/dm-open/server.ts';
import { clientOf as dmOpenClient } from '../adapters/dm-open/scripted.ts';
import { clientOf as ipawsClient, NEVER, simulator } from '../adapters/ipaws/parts.ts';
import { anAlert, anArea, pair, SAMPLE, xmlOf } from '../support/alerts.ts';

export interface Exchange {
  request: string;
  reply: string;
  /** Sends the simulator another body, with the same headers. */
  resend: (body: Buffer) => Promise<Response>;
}

async function record(origin: string, calls: (url: string) => Promise<void>): Promise<Exchange[]> {
  const exchanges: Exchange[] = [];
  const proxy = createServer(async (request, response) => {
    const headers = ['authorization', 'content-type', 'soapaction'].map((name) => [name, `${request.headers[name]}`]);
    const resend = (body: Buffer) => fetch(origin + request.url, { method: 'POST', headers, body });
    const body = await readBody(request);
    const answer = await resend(body);
    const reply = await answer.text();
    exchanges.push({ request: body.toString(), reply, resend });
    response.writeHead(answer.status).end(reply);
  });
  onTestFinished(() => closeServer(proxy));
  await calls(await listenOnLoopback(proxy));
  return exchanges;
}

export async function dmOpenExchanges(): Promise<Exchange[]> {
  const { sent } = readAlert(SAMPLE).alert!;
  const { url, close } = await startDmOpenSimulator({ now: () => instantOf(sent) });
  onTestFinished(close);
  const info = {
    event: 'Immediate Evacuation Warning',
    effective: sent,
    senderName: 'Example County EMA,Owensboro,KY',
    headline: 'LEAVE NOW',
    description: 'A TANK CAR IS LEAKING.',
    instruction: 'GO SOUTH.',
    area: [{ ...anArea(), geocode: [pair('fips', '21059')] }],
  };
  const alert = anAlert({ identifier: 'NWEM-1', sent, info });
  return record(url, async (proxy) => {
    const client = dmOpenClient(proxy);
    const cogs = await client.getCogs(NEVER);
    await client.postNWEM(alert, 'CDT', cogs, NEVER);
    // The second post is a duplicate, and so gives a fault.
    await client.postNWEM(alert, 'CDT', [], NEVER).catch(() => undefined);
    await client.getAlert(alert.sender, alert.identifier, NEVER);
    await client.getAlertsBySentDate(0, NEVER);
    for (const method of ['getMyCog', 'getServerTime', 'getHCSMode', 'isCogAuthorized', 'getNWEMAuxData'] as const)
      await client[method](NEVER);
  });
}

export const IPAWS_IDENTIFIER = 'IPAWS-1';

export async function ipawsExchanges(): Promise<Exchange[]> {
  return record((await simulator()).url, async (proxy) => {
    const client = ipawsClient(proxy);
    await client.postCAP(xmlOf(anAlert({ identifier: IPAWS_IDENTIFIER })), NEVER);
    await client.getAck(NEVER);
    await client.getCOGProfile(NEVER);
    // The certificate is another COG's, which gives a fault.
    await ipawsClient(proxy, { cogId: 1 })
      .getAck(NEVER)
      .catch(() => undefined);
  });
}
