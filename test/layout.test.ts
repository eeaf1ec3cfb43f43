import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ESLint, Linter } from 'eslint';
import typescript from 'typescript-eslint';
import { afterAll, expect, test } from 'vitest';
import { importCycles } from '../scripts/import-cycles.js';
import { importDirections } from '../scripts/import-directions.js';
import { importWithoutAws } from './package/without-aws.ts';
import { cleanUp, ROOT, scratchFolder } from './support/process.ts';

afterAll(cleanUp);

function complaints(file: string, code: string, rule = importDirections, cwd = ROOT) {
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser: typescript.parser },
    plugins: { layout: { rules: { rule } } },
    rules: { 'layout/rule': 'error' },
  } as Linter.Config;
  return new Linter({ cwd }).verify(code, config, join(cwd, file)).map(({ message }) => message);
}

test.each([
  ['lib/cap/a.ts', "import { b } from '../geo/b.ts';", 'lib/cap may not import lib/geo'],
  ['lib/gateway/a.ts', "import type { B } from '../adapters/b.ts';", 'lib/gateway may not import lib/adapters'],
  ['lib/gateway/a.ts', "type B = import('../adapters/b.ts').B;", 'lib/gateway may not import lib/adapters'],
  ['lib/index.ts', "export * from './store/b.ts';", 'lib/index.ts may not import lib/store'],
  ['lib/store/a.ts', "export { b } from '../gateway/b.ts';", 'lib/store may not import lib/gateway'],
  ['functions/a.ts', "await import('../local/b.ts');", 'functions may not import local'],
  ['cli/a.ts', "import '../test/b.ts';", 'cli may not import ../test/b.ts'],
  ['lib/gateway/delivery/a.ts', "import './stages/b.ts';", 'may not import lib/gateway/delivery/stages'],
  ['lib/gateway/delivery/stages/a.ts', "import '../worker/b.ts';", 'may not import lib/gateway/delivery/worker'],
  ['lib/gateway/a.ts', "import '@aws-sdk/client-sqs';", 'may not make AWS requests'],
  ['lib/channels/eas/a.ts', "import 'node:fs/promises';", 'lib/channels is pure'],
  ['functions/a.ts', "import './lambda/b.ts';", 'functions may not import functions/lambda'],
  ['infra/a.ts', "import '../local/b.ts';", 'infra may not import local'],
  ['cli/a.ts', "import 'aws-cdk-lib/aws-s3';", 'only those who deploy'],
  ['lib/cap/a.ts', "import 'node:tls';", 'lib/cap is pure'],
])('%s may not say %s', (file, code, complaint) => {
  expect(complaints(file, code)).toEqual([expect.stringContaining(complaint)]);
});

test.each([
  ['lib/channels/eas/a.ts', "import '../../cap/b.ts'; import '../same/b.ts'; export const c = 1;"],
  ['lib/store/a.ts', "import '@aws-sdk/client-sqs'; import 'node:fs';"],
  ['cli/a.ts', "await import('../local/b.ts');"],
])('%s may say %s', (file, code) => {
  expect(complaints(file, code)).toEqual([]);
});

const STAGES = readdirSync(join(ROOT, 'lib/gateway'), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);

test('the folders of lib/gateway import one way, and its root imports none of them', () => {
  const allowedFrom = (folder: string) =>
    ['.', ...STAGES.toSorted()]
      .filter((target) => target !== folder)
      .filter((target) => {
        const code = `import '${folder === '.' ? '.' : '..'}/${target}/b.ts';`;
        return complaints(`lib/gateway/${folder}/a.ts`, code).length === 0;
      })
      .join(' ');
  expect(Object.fromEntries(['.', ...STAGES].map((folder) => [folder, allowedFrom(folder)]))).toEqual({
    '.': '',
    chain: '.',
    delivery: '. chain',
    routing: '. chain delivery',
    ingest: '. chain delivery routing',
    polling: '. chain delivery ingest routing',
    sweeping: '. chain delivery routing',
    queries: '. chain delivery ingest routing',
    feeds: '. chain delivery queries routing',
  });
});

function folderWith(files: Record<string, string>) {
  const folder = scratchFolder();
  for (const [name, code] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), code);
  }
  return folder;
}

test.each([
  "import { it } from './FILE';",
  "import './FILE';",
  "import type { It } from './FILE';",
  "export * from './FILE';",
  "export type { It } from './FILE';",
  "type It = import('./FILE').It;",
  "const later = () => import('./FILE');",
])('a cycle of %s is refused', (code) => {
  const importing = (file: string) => code.replace('FILE', file);
  const folder = folderWith({
    'b.tsx': `const text = <p>It's a \` mark</p>; ${importing('c.ts')}`,
    'c.ts': importing('a.ts'),
  });
  expect(complaints('a.ts', importing('b.tsx'), importCycles, folder)).toEqual([
    'import cycle: a.ts -> b.tsx -> c.ts -> a.ts',
  ]);
});

test('a shared import, a missing file, a comment and a cycle further on are no cycle of this file', () => {
  const folder = folderWith({
    'b.ts': "import './deep/d.ts'; import './missing.ts'; // import './a.ts';",
    'c.ts': "import './deep/d.ts';",
    'deep/d.ts': "import '../c.ts'; import './a.ts';",
  });
  expect(complaints('a.ts', "import './b.ts'; import './c.ts';", importCycles, folder)).toEqual([]);
});

test('a cycle that has been broken in the other file is no longer reported', () => {
  const folder = folderWith({ 'b.ts': "import './a.ts';" });
  const lint = () => complaints('a.ts', "import './b.ts';", importCycles, folder);
  expect(lint()).toHaveLength(1);
  writeFileSync(join(folder, 'b.ts'), '');
  utimesSync(join(folder, 'b.ts'), 1, 1);
  expect(lint()).toEqual([]);
});

const eslint = new ESLint({
  cwd: ROOT,
  // Types take seconds to load, and these rules need none.
  overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
  ruleFilter: ({ ruleId }) => ruleId.startsWith('layout/'),
});

test.each([
  ...['lib/cap', 'lib/gateway', 'functions', 'infra', 'local', 'cli', 'bench', 'soak', 'test'].map((at) => [
    at,
    'a.ts',
  ]),
  ['console', 'a.tsx'],
  ['scripts', 'a.js'],
])("the project's own lint configuration refuses a cycle in %s", async (folder, file) => {
  const [{ messages }] = await eslint.lintText(`import './${file}';`, { filePath: join(ROOT, folder, file) });
  expect(messages).toMatchObject([{ severity: 2, message: `import cycle: ${file} -> ${file}` }]);
});

test("the project's own lint configuration refuses a wrong import in every source folder", async () => {
  for (const folder of ['lib/cap', 'lib/api', 'functions', 'functions/lambda', 'infra', 'local', 'cli', 'console']) {
    const wrong = `import '${'../'.repeat(folder.split('/').length)}test/b.ts';`;
    const [{ messages }] = await eslint.lintText(wrong, { filePath: join(ROOT, folder, 'a.ts') });
    expect(messages).toMatchObject([{ severity: 2, message: expect.stringContaining(`${folder} may not import`) }]);
  }
});

test("the package's entry loads no AWS module, where the store does", () => {
  expect(importWithoutAws('cap-gateway', ROOT)).toContain('readAlert');
  expect(importWithoutAws('./dist/lib/store/store.js', ROOT)).toContain('it loads @aws-sdk/');
});
