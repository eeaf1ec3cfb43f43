import * as z from 'zod';
import type { Source } from '../gateway/source.ts';
import { dmOpen } from './dm-open/source.ts';
import { feed } from './feed/source.ts';
import type { ReadSecret } from './settings.ts';

/** A new kind of source is registered here, under its `type`. */
const SOURCES = { 'dm-open': dmOpen, feed };

type SourceSchema = (typeof SOURCES)[keyof typeof SOURCES]['schema'];

export const sourceSchema = z.discriminatedUnion(
  'type',
  Object.values(SOURCES).map(({ schema }) => schema) as [SourceSchema, ...SourceSchema[]],
  { error: `must be one of ${Object.keys(SOURCES).join(', ')}` },
);
export type SourceConfig = z.infer<typeof sourceSchema>;

export function createSource(config: SourceConfig, readSecret: ReadSecret): Source {
  const create = SOURCES[config.type].create as (config: SourceConfig, readSecret: ReadSecret) => Source;
  return create(config, readSecret);
}
