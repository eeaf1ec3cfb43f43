import * as z from 'zod';
import type { DocumentKind, Route } from './route.ts';
import { SHAPES, type ShapeName } from './shapes.ts';

const reference = (name: string): string => `#/components/schemas/${name}`;
const CAP_CONTENT = { 'application/cap+xml': { schema: { type: 'string' } } };
const DOCUMENTS: Record<DocumentKind, object> = {
  cap: CAP_CONTENT,
  atom: { 'application/atom+xml': { schema: { type: 'string' } } },
  geojson: { 'application/geo+json': { schema: { type: 'object' } } },
  received: { ...CAP_CONTENT, '*/*': {} },
};
const isDocument = (shape: string): shape is DocumentKind => shape in DOCUMENTS;

export function openApiDocument(routes: readonly Route[], publicFeed: boolean): object {
  const registry = z.registry<{ id: string }>();
  for (const [id, shape] of Object.entries(SHAPES)) registry.add(shape, { id });
  // As input, since that leaves room for fields that later releases add.
  const { schemas } = z.toJSONSchema(registry, { uri: reference, io: 'input' });
  for (const schema of Object.values(schemas)) {
    delete schema.$id;
    delete schema.$schema;
  }

  const paths: Record<string, object> = {};
  for (const route of routes)
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operationOf(route, publicFeed) };
  return {
    openapi: '3.1.0',
    info: { title: 'cap-gateway', version: '1', license: { name: 'Apache-2.0', identifier: 'Apache-2.0' } },
    paths,
    components: { schemas, securitySchemes: { key: { type: 'http', scheme: 'bearer' } } },
  };
}

function operationOf(route: Route, publicFeed: boolean): object {
  const { path, role, name, summary, query, takesCap, replies } = route;
  const withoutKey = publicFeed && route.handlePublic ? [{}] : [];
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, key]) => ({
    name: key,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const { properties = {}, required = [] } = query ? z.toJSONSchema(query, { io: 'input' }) : {};
  const inQuery = Object.entries(properties).map(([key, schema]) => ({
    name: key,
    in: 'query',
    required: required.includes(key),
    schema,
  }));
  const allReplies = {
    ...(query && { 400: ['A query parameter is wrong'] }),
    ...(role !== 'none' && { 401: ['The key is missing or unknown'] }),
    ...(role !== 'none' && role !== 'any' && { 403: [`The client lacks the role ${role}`] }),
    503: ['The gateway cannot reach its store; try again'],
    ...replies,
  } as Route['replies'];
  return {
    operationId: name,
    summary,
    security: role === 'none' ? [] : [{ key: role === 'any' ? [] : [role] }, ...withoutKey],
    parameters: [...inPath, ...inQuery],
    requestBody: takesCap && { required: true, description: 'CAP XML, under any content type', content: CAP_CONTENT },
    responses: Object.fromEntries(
      Object.entries(allReplies).map(([status, [description, shape]]) => [
        status,
        { description, content: contentOf(Number(status), shape) },
      ]),
    ),
  };
}

function contentOf(status: number, shape: ShapeName | DocumentKind | undefined): object | undefined {
  if (status === 304) return undefined;
  if (status >= 400) return { 'application/problem+json': { schema: { $ref: reference('Problem') } } };
  if (shape && isDocument(shape)) return DOCUMENTS[shape];
  return { 'application/json': { schema: shape ? { $ref: reference(shape) } : {} } };
}
