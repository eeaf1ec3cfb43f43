// The manual stays in step with the product.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { program } from '../cli/program.ts';
import { destinationSchema, sourceSchema } from '../lib/adapters/schemas.ts';
import { ROUTES } from '../lib/api/routes/all.ts';
import { parseConfig } from '../lib/config/schema.ts';
import { ROOT } from './support/process.ts';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const filesIn = (folder: string, ending: string) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const PAGES = ['README.md', ...filesIn('docs', '.md')];
const missingFrom = (text: string, names: string[]) => names.filter((name) => !text.includes(name));

test('the README lists every page, and every link leads to a page and a heading', () => {
  expect(missingFrom(read('README.md'), PAGES.slice(1))).toEqual([]);
  const anchorsOf = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const linksIn = (page: string) => [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)];
  expect(PAGES.flatMap(linksIn).length).toBeGreaterThan(PAGES.length);
  const broken = PAGES.flatMap((page) =>
    linksIn(page).flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test('every example of configuration is valid', () => {
  const examples = PAGES.flatMap((page) => [
    ...read(page).matchAll(/```json\n(\{[^`]*"(?:url|clients|eventBus)"[^`]*)```/g),
  ]);
  expect(examples.length).toBeGreaterThan(4);
  for (const example of examples.map(([, json]) => JSON.parse(json))) {
    if (example.clients) parseConfig(example);
    else (example.everySeconds ? sourceSchema : destinationSchema).parse(example);
  }
});

test('every setting, route and command is in the manual', () => {
  const settings = [...destinationSchema.options, ...sourceSchema.options].flatMap(({ shape }) => Object.keys(shape));
  const manual = PAGES.map(read).join('').replaceAll('"', '`');
  expect(
    missingFrom(
      manual,
      settings.map((name) => `\`${name}\``),
    ),
  ).toEqual([]);
  expect(
    missingFrom(
      read('docs/api.md'),
      ROUTES.map(({ method, path }) => `${method} ${path}`),
    ),
  ).toEqual([]);
  expect(
    missingFrom(
      read('docs/commands.md'),
      program(() => undefined).commands.map((each) => each.name()),
    ),
  ).toEqual([]);
});

test.for([
  ['lib/channels/nwem', 'nwem', ['docs/nwem.md', 'docs/hazcollect.md']],
  ['lib/gateway', 'gateway|chain', ['docs/api.md']],
] as const)('every code of %s is in the manual', ([folder, prefix, pages]) => {
  const codes = filesIn(folder, '.ts').flatMap(
    (file) => read(file).match(new RegExp(`(?<=')(${prefix})\\.[a-z-]+(?=')`, 'g')) ?? [],
  );
  expect(codes.length).toBeGreaterThan(5);
  expect(
    missingFrom(
      pages.map(read).join(''),
      codes.map((code) => `\`${code}\``),
    ),
  ).toEqual([]);
});
