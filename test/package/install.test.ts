// The package as its users get it: installed in an empty folder.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { readTemplate } from '../infra/template.ts';
import { anAlert, xmlOf } from '../support/alerts.ts';
import { needTool } from '../support/outside.ts';
import { cleanUp, ROOT, scratchFolder } from '../support/process.ts';
import { startReceivers } from '../support/receivers.ts';
import { importWithoutAws } from './without-aws.ts';

const TIME_LIMIT = 900_000;
afterAll(cleanUp, TIME_LIMIT);

const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(CAPGW|AWS|GIT)_/.test(name)));
async function run(cwd: string, command: string, args: string[], more = {}) {
  const shell = command === 'npm' && process.platform === 'win32';
  const ended = promisify(execFile)(command, args, { cwd, env: { ...env, ...more }, shell, maxBuffer: 1e8 });
  return (await ended.catch((fault) => Promise.reject(new Error(fault.message + fault.stdout)))).stdout;
}
const node = (cwd: string, ...args: string[]) => run(cwd, process.execPath, args);

async function install(what: string) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  await run(folder, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', what]);
  // Later releases need Node 22, which stops an install that is strict about engines.
  const { packages } = JSON.parse(readFileSync(join(folder, 'package-lock.json'), 'utf8'));
  const copies = Object.keys(packages).filter((path) => path.endsWith('/light-my-request'));
  expect(copies.map((path) => packages[path].version)).toEqual(['6.6.0']);
  return folder;
}

async function relaysAnAlert(folder: string) {
  const capgw = join(folder, 'node_modules/cap-gateway/dist/cli/capgw.js');
  await run(folder, 'npm', ['exec', '--no', '--', 'capgw', 'init']);
  const receivers = await startReceivers();
  onTestFinished(receivers.close);
  const config = JSON.parse(readFileSync(join(folder, 'gateway.json'), 'utf8'));
  Object.assign(config.destinations[0], { mode: 'live', url: `${receivers.url}/partner` });
  writeFileSync(join(folder, 'gateway.json'), JSON.stringify(config));

  const args = [capgw, 'serve', '--config', 'gateway.json', '--port', '0'];
  const server = spawn(process.execPath, args, { cwd: folder, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(server, 'close');
  onTestFinished(async () => void (server.kill(), await closed));
  const [line] = await Promise.race([once(createInterface({ input: server.stdout }), 'line'), closed]);
  const alert = anAlert();
  const reply = await fetch(`${/http:[/\d.:]+/.exec(line)}/v1/alerts`, {
    method: 'POST',
    headers: { authorization: `Bearer ${readFileSync(join(folder, 'secrets/eoc.key'), 'utf8').trim()}` },
    body: xmlOf(alert),
  });
  expect(reply.status).toBe(202);
  await expect
    .poll(() => receivers.requestsTo('partner')[0]?.body ?? '', { timeout: 60_000 })
    .toContain(alert.identifier);
}

type Compiler = 'typescript' | 'typescript-7';

function typeCheck(compiler: Compiler, folder: string, file: string, ...more: string[]) {
  const options = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node', ...more];
  const types = ['--typeRoots', join(ROOT, 'node_modules/@types')];
  return node(folder, join(ROOT, 'node_modules', compiler, 'bin/tsc'), ...options, ...types, file);
}

async function isALibrary(folder: string, compiler: Compiler) {
  writeFileSync(
    join(folder, 'library.ts'),
    `import { readAlert, type Alert } from 'cap-gateway';
    export const alert: Alert | undefined = readAlert('<alert/>').alert;
    // @ts-expect-error The types are real, and not any.
    readAlert(4);`,
  );
  // With every declaration checked, so that none may name a package which is not installed.
  expect(await typeCheck(compiler, folder, 'library.ts', '--noEmit')).toBe('');
  expect(importWithoutAws('cap-gateway', folder)).toContain('readAlert');
}

/** The manual's CDK app, which is JavaScript as well as TypeScript. */
const [, APP] = /```ts\n([^`]*)```/.exec(readFileSync(join(ROOT, 'docs/deploy.md'), 'utf8'))!;

async function isAConstruct(folder: string) {
  for (const peer of ['aws-cdk-lib', 'constructs']) {
    expect(existsSync(join(folder, 'node_modules', peer))).toBe(false);
    symlinkSync(join(ROOT, 'node_modules', peer), join(folder, 'node_modules', peer), 'junction');
  }
  writeFileSync(join(folder, 'app.js'), APP);
  await run(folder, process.execPath, ['app.js'], { CDK_OUTDIR: 'cdk.out' });
  const { functions, lambda } = readTemplate(join(folder, 'cdk.out'), 'Warnings');
  expect(functions.map(({ name }) => name)).toEqual(['partner', 'sweep', 'api']);
  for (const each of functions) expect(readdirSync(each.folder)).toContain('index.mjs');
  expect(readdirSync(lambda('api').folder)).toContain('console');
}

test("from npm pack's tarball", { timeout: TIME_LIMIT }, async () => {
  const folder = scratchFolder();
  // It is built already, and other tests are using the build.
  await run(ROOT, 'npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', folder]);
  const installed = await install(join(folder, readdirSync(folder)[0]));
  await Promise.all([relaysAnAlert(installed), isALibrary(installed, 'typescript')]);
  await isAConstruct(installed);
  writeFileSync(join(installed, 'app.ts'), APP);
  expect(await typeCheck('typescript-7', installed, 'app.ts', '--skipLibCheck', '--noEmit')).toBe('');
});

test('from a git URL, which has no build in it', { timeout: TIME_LIMIT }, async (context) => {
  needTool(context, 'git');
  const folder = scratchFolder();
  // The working tree, so that what is not yet committed is tested too.
  for (const name of readdirSync(ROOT).filter(
    (name) => !/^(node_modules|dist|cdk\.out|secrets|\.git|\.capgw)$/.test(name),
  ))
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  const author = ['-c', 'user.name=Example', '-c', 'user.email=example@ema.example', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'Example']]) await run(folder, 'git', args);
  const installed = await install(`git+${pathToFileURL(folder)}`);
  await Promise.all([relaysAnAlert(installed), isALibrary(installed, 'typescript-7')]);
  await isAConstruct(installed);
});

test("the checkout's own CDK app synthesises what capgw init writes, and says what is missing before", async () => {
  const folder = scratchFolder();
  const { app, context } = JSON.parse(readFileSync(join(ROOT, 'cdk.json'), 'utf8'));
  const settings = JSON.stringify({ ...context, config: join(folder, 'gateway.json') });
  // The last word of its command: the first builds, which has been done.
  const synthesise = () =>
    run(ROOT, process.execPath, app.split(' ').slice(-1), { CDK_OUTDIR: folder, CDK_CONTEXT_JSON: settings });
  await expect(synthesise()).rejects.toThrow('run "npx capgw init"');
  await node(folder, join(ROOT, 'dist/cli/capgw.js'), 'init');
  await synthesise();
  const template = readTemplate(folder, context.stackName);
  expect(template.lambda('api').settings.config.clients[0].key).toEqual({
    secretsManager: 'cap-gateway/secrets/eoc.key',
  });
  expect(template.all('SNS::Subscription')).toMatchObject([{ Protocol: 'email', Endpoint: 'alarmemail' }]);
  expect(template.text).not.toContain(readFileSync(join(folder, 'secrets/eoc.key'), 'utf8').trim());
}, 180_000);
