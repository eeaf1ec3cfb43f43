import { join } from 'node:path';
import { ESLint, Linter } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { importDirections } from '../scripts/import-directions.js';
import { importWithoutAws } from './package/without-aws.ts';
import { ROOT } from './support/process.ts';

function complaints(file: string, code: string) {
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser: typescript.parser },
    plugins: { layout: { rules: { directions: importDirections } } },
    rules: { 'layout/directions': 'error' },
  } as Linter.Config;
  return new Linter({ cwd: ROOT }).verify(code, config, join(ROOT, file)).map(({ message }) => message);
}

test.each([
  ['lib/cap/a.ts', "import { b } from '../geo/b.ts';", 'lib/cap may not import lib/geo'],
  ['lib/gateway/a.ts', "import type { B } from '../adapters/b.ts';", 'lib/gateway may not import lib/adapters'],
  ['lib/gateway/a.ts', "type B = import('../adapters/b.ts').B;", 'lib/gateway may not import lib/adapters'],
  ['lib/index.ts', "export * from './store/b.ts';", 'lib/index.ts may not import lib/store'],
  ['lib/store/a.ts', "export { b } from '../gateway/b.ts';", 'lib/store may not import lib/gateway'],
  ['functions/a.ts', "await import('../local/b.ts');", 'functions may not import local'],
  ['cli/a.ts', "import '../test/b.ts';", 'cli may not import ../test/b.ts'],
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

test("the project's own lint configuration refuses a wrong import in every source folder", async () => {
  const eslint = new ESLint({
    cwd: ROOT,
    // Types take seconds to load, and this rule needs none.
    overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
    ruleFilter: ({ ruleId }) => ruleId.startsWith('layout/'),
  });
  for (const folder of ['lib/cap', 'lib/api', 'functions', 'functions/lambda', 'infra', 'local', 'cli']) {
    const wrong = `import '${'../'.repeat(folder.split('/').length)}test/b.ts';`;
    const [{ messages }] = await eslint.lintText(wrong, { filePath: join(ROOT, folder, 'a.ts') });
    expect(messages).toMatchObject([{ severity: 2, message: expect.stringContaining(`${folder} may not import`) }]);
  }
});

test("the package's entry loads no AWS module, where the store does", () => {
  expect(importWithoutAws('cap-gateway', ROOT)).toContain('readAlert');
  expect(importWithoutAws('./dist/lib/store/store.js', ROOT)).toContain('it loads @aws-sdk/');
});
