import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { quote } from '../cap/finding.ts';
import type { Role } from '../config/schema.ts';
import type { Gateway } from '../gateway/gateway.ts';
import type { AdmissionGate } from './admission-gate.ts';
import type { Client, Keyring } from './keys.ts';
import { Problem, type Reply } from './problem.ts';
import type { Route } from './route.ts';
import { postAlert } from './routes/intake.ts';

interface Entry {
  route: Route;
  pattern: RegExp;
}

function entryOf(route: Route): Entry {
  const source = route.path.replaceAll('.', '\\.').replace(/\{(\w+)\}/g, '(?<$1>[^/]+)');
  return { route, pattern: new RegExp(`^${source}/?$`) };
}

const POST_ALERT = entryOf(postAlert);
let all: Entry[] | undefined;

/** An alert that meets a cold start does not wait for the code of the other routes. */
async function routesOn(path: string, method: string): Promise<Entry[]> {
  if (method === postAlert.method && POST_ALERT.pattern.test(path)) return [POST_ALERT];
  all ??= (await import('./routes/all.ts')).ROUTES.map(entryOf);
  return all.filter(({ pattern }) => pattern.test(path));
}

/** Finds the route, checks the key and the role, and runs it. A refusal is thrown as a Problem. */
export async function dispatch(
  gateway: Gateway,
  keyring: () => Promise<Keyring>,
  event: APIGatewayProxyEventV2,
  gate?: AdmissionGate,
): Promise<Reply> {
  const { method } = event.requestContext.http;
  const onPath = await routesOn(event.rawPath, method);
  if (onPath.length === 0)
    throw new Problem(404, `there is no route ${quote(event.rawPath)}; /openapi.json lists them`);
  const found = onPath.find(({ route }) => route.method === (method === 'HEAD' ? 'GET' : method));
  if (!found) {
    const allow = onPath.map(({ route }) => route.method).join(', ');
    throw new Problem(405, `this route takes ${allow}`, {}, { allow });
  }

  const { route, pattern } = found;
  const call = { gateway, gate, event, parameters: pattern.exec(event.rawPath)?.groups ?? {} };
  if (route.role === 'none') return route.handle({ ...call, query: queryOf(route, event) });
  if (gateway.publicFeed && route.handlePublic && (await isOfThePublic(keyring, event, route.role))) {
    const reply = await route.handlePublic({ ...call, query: queryOf(route, event) });
    if (reply) return reply;
  }
  const client = authorise(await keyring(), event, route.role);
  return route.handle({ ...call, query: queryOf(route, event) }, client);
}

function keyIn({ headers }: APIGatewayProxyEventV2): string | undefined {
  return /^Bearer +(\S.*)$/i.exec(headers.authorization ?? '')?.[1];
}

/** An unknown key is still refused: its holder expects more than the public gets, and would lose that in silence. */
async function isOfThePublic(
  keyring: () => Promise<Keyring>,
  event: APIGatewayProxyEventV2,
  role: Role | 'any',
): Promise<boolean> {
  const key = keyIn(event);
  if (key === undefined) return true;
  const client = (await keyring())(key);
  return client !== undefined && role !== 'any' && !client.roles.includes(role);
}

function authorise(keyring: Keyring, event: APIGatewayProxyEventV2, role: Role | 'any'): Client {
  const key = keyIn(event);
  const client = key === undefined ? undefined : keyring(key);
  if (!client) {
    const detail =
      key === undefined ? 'a key is needed, as the header Authorization: Bearer KEY' : 'the key is not known';
    throw new Problem(401, detail, {}, { 'www-authenticate': 'Bearer' });
  }
  if (role !== 'any' && !client.roles.includes(role))
    throw new Problem(403, `${client.name} does not have the role ${role}`);
  return client;
}

/** An unknown parameter is refused even where none is taken: `POST /v1/alerts?dryRun=true` must not send an alert. */
function queryOf({ query, role }: Route, { rawQueryString }: APIGatewayProxyEventV2): unknown {
  const given = [...new URLSearchParams(rawQueryString)];
  if (!query) {
    if (given[0] && role !== 'none')
      throw new Problem(400, `this route takes no query parameter, such as ${quote(given[0][0])}`);
    return undefined;
  }
  // A parameter that is given twice is a list, so that neither value is dropped.
  const values = new Map<string, string | string[]>();
  for (const [name, value] of given) {
    const earlier = values.get(name);
    if (value !== '') values.set(name, earlier === undefined ? value : [earlier, value].flat());
  }
  const result = query.safeParse(Object.fromEntries(values));
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) => [...path, message].join(': '));
  throw new Problem(400, `in the query, ${faults.join('; ')}`);
}
