import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { configSchema, ROLES } from '../lib/config/schema.ts';
import { describeFileFault } from '../lib/config/text-file.ts';
import { EXIT, Failure, print, type Exit } from './terminal.ts';

export interface InitOptions {
  schemaOnly?: boolean;
}

const [CONFIG, SCHEMA] = ['gateway.json', 'gateway.schema.json'];
const [KEY, SECRET] = ['secrets/eoc.key', 'secrets/partner.secret'];

const STARTER = {
  $schema: `./${SCHEMA}`,
  clients: [{ name: 'eoc', key: { file: KEY }, roles: ROLES, senders: ['*'] }],
  destinations: [
    {
      name: 'partner',
      type: 'webhook',
      mode: 'dry-run',
      url: 'https://partner.example/hook',
      secret: { file: SECRET },
    },
  ],
};

function jsonSchema(): object {
  return z.toJSONSchema(configSchema, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    // JSON Schema's patterns have no flags, and without its flags a pattern would refuse good values, such as "EVI".
    override({ zodSchema, jsonSchema }) {
      const checks = (zodSchema._zod.def.checks ?? []) as z.core.$ZodCheckRegex[];
      if (checks.some(({ _zod: { def } }) => 'pattern' in def && def.pattern.flags !== '')) delete jsonSchema.pattern;
    },
  });
}

const json = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;

export async function init(folder: string, { schemaOnly = false }: InitOptions): Promise<Exit> {
  const at = (file: string): string => join(folder, file);
  if (!schemaOnly) {
    const taken = [CONFIG, KEY, SECRET].map(at).find((path) => existsSync(path));
    if (taken !== undefined) throw new Failure(EXIT.usage, `${taken} is there already, so nothing was written`);
    if (!existsSync(at('secrets/.gitignore'))) await write(at('secrets/.gitignore'), '*\n');
    await write(at(KEY), `${randomBytes(24).toString('hex')}\n`, 0o600);
    await write(at(SECRET), `whsec_${randomBytes(32).toString('base64')}\n`, 0o600);
    await write(at(CONFIG), json(STARTER));
  }
  await write(at(SCHEMA), json(jsonSchema()));
  if (schemaOnly) return EXIT.ok;
  print(
    '',
    `The client's key is in ${at(KEY)}. The destination is a dry run until you set its url, and its mode to live.`,
    `Next: capgw serve --config ${at(CONFIG)}`,
  );
  return EXIT.ok;
}

async function write(path: string, text: string, mode?: number): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text, { mode });
  } catch (fault) {
    throw new Failure(EXIT.usage, `cannot write ${path}: ${describeFileFault(fault)}`);
  }
  print(`wrote ${path}`);
}
