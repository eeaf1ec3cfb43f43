// Makes a checkout ready to run: installs if the lock file has changed, and builds if a source file has.
// Plain JavaScript, because it runs before anything is installed. Its own output goes to standard error.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const BUILT = 'dist/.built';
const modifiedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

function run(doing, command) {
  console.error(`${doing}...`);
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// npm writes its hidden lock file a moment before or after the real one, so allow for that.
if (modifiedAt('node_modules/.package-lock.json') + 5000 < modifiedAt('package-lock.json')) {
  run('Installing', 'npm ci --include=dev --ignore-scripts --no-audit');
}

const sources = [...JSON.parse(readFileSync('tsconfig.json', 'utf8')).include, 'console', 'events', 'scripts']
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => [folder, ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name))]);
const builtAt = modifiedAt(BUILT);

if (process.argv.includes('--rebuild') || [...sources, 'package.json'].some((path) => modifiedAt(path) > builtAt)) {
  rmSync('dist', { recursive: true, force: true });
  // TypeScript 7 is several times faster than 6, which stays because typescript-eslint needs its API.
  // Types are checked by `npm run typecheck`; leaving that out here makes the first start quicker.
  run('Building', 'node node_modules/typescript-7/bin/tsc --noCheck');
  run('Building the console', 'node console/build.js');
  run('Bundling the functions', 'node scripts/bundle.js');
  cpSync('events', 'dist/events', { recursive: true });
  chmodSync('dist/cli/capgw.js', 0o755);
  writeFileSync(BUILT, '');
}
