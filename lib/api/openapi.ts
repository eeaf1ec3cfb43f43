import * as z from 'zod';
import type { Route } from './route.ts';
import { SHAPES, type ShapeName } from './shapes.ts';

const reference = (name: string): string => `#/components/schemas/${name}`;
const CAP_CONTENT = { 'application/cap+xml': { schema: { type: 'string' } } };

export function openApiDocument(routes: readonly Route[]): object {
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
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operationOf(route) };
  return {
    openapi: '3.1.0',
    info: { title: 'cap-gateway', version: '1', license: { name: 'Apache-2.0', identifier: 'Apache-2.0' } },
    paths,
    components: { schemas, securitySchemes: { key: { type: 'http', scheme: 'bearer' } } },
  };
}

function operationOf({ path, role, name, summary, query, takesCap, replies }: Route): object {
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
    ...replies,
    503: ['The gateway cannot reach its store; try again'],
  } as Route['replies'];
  return {
    operationId: name,
    summary,
    security: role === 'none' ? [] : [{ key: role === 'any' ? [] : [role] }],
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

function contentOf(status: number, shape: ShapeName | 'cap' | undefined): object {
  if (status >= 400) return { 'application/problem+json': { schema: { $ref: reference('Problem') } } };
  return shape === 'cap' ? CAP_CONTENT : { 'application/json': { schema: shape ? { $ref: reference(shape) } : {} } };
}
