// Made-up feeds, and a web site on loopback to serve them.
import { createHash } from 'node:crypto';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from 'node:http';
import { onTestFinished } from 'vitest';
import type { Alert } from '../../lib/cap/model.ts';
import { closeServer, listenOnLoopback } from '../../local/loopback.ts';
import { xmlOf } from './alerts.ts';
import { startRig, type RigOptions } from './rig.ts';

export const bare = (alert: Alert | string) =>
  (typeof alert === 'string' ? alert : xmlOf(alert)).replace(/^<\?xml.*?\?>\s*/, '').trim();
export const pathOf = (alert: Alert) => `/cap/${alert.identifier}`;

export const atom = (...parts: string[]) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<feed xmlns="http://www.w3.org/2005/Atom">\n${parts.join('\n')}\n</feed>`;
export const entry = (id: string, inside: string) => `<entry><id>${id}</id><title>Leave now</title>${inside}</entry>`;
export const linking = (alert: Alert, href = pathOf(alert)) => entry(alert.identifier, `<link href="${href}"/>`);
export const holding = (alert: Alert | string) => entry('inline', `<content type="text/xml">${bare(alert)}</content>`);
export const list = (...alerts: (Alert | string)[]) =>
  `<f:alerts xmlns:f="http://gov.fema.ipaws.services/feed">\n${alerts.map(bare).join('\n')}\n</f:alerts>`;
export const soap = (inside: string) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">\n<s:Body>\n${inside}\n</s:Body></s:Envelope>`;
export const embedded = (alert: Alert | string) =>
  `<contentObject><xmlContent><embeddedXMLContent>\n${bare(alert)}\n</embeddedXMLContent></xmlContent></contentObject>`;
export const envelope = (...objects: string[]) =>
  '<EDXLDistribution xmlns="urn:oasis:names:tc:emergency:EDXL:DE:1.0">\n' +
  `<distributionStatus>Actual</distributionStatus>\n${objects.join('\n')}\n</EDXLDistribution>`;

/** A document, a status, or whatever the function does with the response. */
type Answer = string | Buffer | number | ((response: ServerResponse, request: IncomingMessage) => unknown);

export async function startSite() {
  const site = {
    url: '',
    hasEtags: true,
    pages: new Map<string, Answer>(),
    otherwise: 404 as Answer,
    requests: [] as { path: string; headers: IncomingHttpHeaders; response: ServerResponse }[],
    publish: (...alerts: Alert[]) => alerts.forEach((alert) => site.pages.set(pathOf(alert), xmlOf(alert))),
    /** Each request since the last call, as "path status". */
    seen: () => site.requests.splice(0).map(({ path, response }) => `${path} ${response.statusCode}`),
  };
  const server = createServer((request, response) => {
    site.requests.push({ path: request.url!, headers: request.headers, response });
    const answer = site.pages.get(request.url!) ?? site.otherwise;
    if (typeof answer === 'function') return answer(response, request);
    if (typeof answer === 'number') return response.writeHead(answer).end();
    const etag = `"${createHash('sha256').update(answer).digest('hex')}"`;
    if (request.headers['if-none-match'] === etag) return response.writeHead(304).end();
    return response.writeHead(200, site.hasEtags ? { etag } : {}).end(answer);
  });
  site.url = await listenOnLoopback(server);
  onTestFinished(() => closeServer(server));
  return site;
}

/** A rig whose source `news` polls the site's `/feed`, or another `path`. */
export async function startFeedRig(
  { path = '/feed', ...settings }: Record<string, unknown> = {},
  options: RigOptions = {},
) {
  const site = await startSite();
  const rig = await startRig({
    ...options,
    sources: [{ name: 'news', type: 'feed', url: site.url + path, ...settings }],
  });
  return {
    ...rig,
    site,
    serve: (feed: Answer) => void site.pages.set('/feed', feed),
    take: async (seconds?: number) => (await rig.poll(seconds)).poll!,
    source: async () => (await rig.get('/v1/sources')).sources[0],
    admitted: () => rig.logs.filter(({ message }) => message === 'alert accepted').map(({ alertId }) => alertId),
  };
}
