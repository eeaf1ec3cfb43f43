import { createHash } from 'node:crypto';
import { chmodSync, cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Stage } from 'aws-cdk-lib';
import { Code } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { SETTINGS_FILE, type Settings } from '../functions/lambda/settings.ts';

export type Bundle = 'api' | 'deliver' | 'events' | 'poll' | 'sweep';

/** In the build, whether this file runs from there or from its source. */
const BUNDLES = fileURLToPath(
  new URL(import.meta.url.endsWith('.ts') ? '../dist/lambda' : '../lambda', import.meta.url),
);

/** A bundle with its settings beside it, so that a function's code and configuration change in one step. */
export function codeOf(scope: Construct, bundle: Bundle, settings: Settings): Code {
  const text = JSON.stringify(settings);
  // CDK remembers an asset by its path, so other settings need another folder.
  const hash = createHash('sha256').update(text).digest('hex').slice(0, 16);
  const folder = join(Stage.of(scope)?.outdir ?? 'cdk.out', 'cap-gateway', `${bundle}-${hash}`);
  rmSync(folder, { recursive: true, force: true });
  cpSync(join(BUNDLES, bundle), folder, { recursive: true });
  writeFileSync(join(folder, SETTINGS_FILE), text);
  // The zip keeps each file's mode, and Lambda runs as another user, whom a strict umask would shut out.
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) chmodSync(join(folder, name), 0o755);
  return Code.fromAsset(folder);
}
