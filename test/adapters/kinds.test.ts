// Nothing outside a destination's folder names its type. Other code goes by what the destination declares.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import * as KINDS from '../../lib/adapters/kinds.ts';
import { ROOT } from '../support/process.ts';

const TYPES = Object.keys(KINDS);

/** Where a type's name may stand, by file or folder, and why. */
const ALLOWED: Record<string, string[]> = {
  // The list of kinds.
  'lib/adapters/kinds.ts': TYPES,
  // Sample configurations, and the simulators of outside systems.
  'cli/init.ts': ['webhook'],
  'local/demo/': TYPES,
  'local/simulators/': ['ipaws', 'wea', 'webhook'],
  'cli/simulate.ts': ['ipaws'],
  'cli/program.ts': ['ipaws'],
  // A validation profile or an output format that has the same name as a type.
  'lib/channels/': ['eas', 'ipaws', 'wea'],
  'console/check/reports.ts': ['eas', 'ipaws', 'wea'],
  'cli/formats.ts': ['eas', 'wea'],
  // Sources: IPAWS's feeds, and events that come in from a bus.
  'lib/adapters/feed/': ['eas', 'ipaws'],
  'lib/api/routes/sources.ts': ['eventbridge'],
  'lib/config/schema.ts': ['eventbridge'],
  'functions/events.ts': ['eventbridge'],
  // These send with the webhook's client.
  'lib/adapters/eas/destination.ts': ['webhook'],
  'lib/adapters/wea/destination.ts': ['webhook'],
};

/** The types that a file names: in a string, a key or a pattern, or by importing from the type's folder. */
function typesNamedIn(file: string, code: string) {
  const named = new Set<string>();
  function visit(node: ts.Node) {
    const isKey =
      ts.isIdentifier(node) && (ts.isObjectLiteralElement(node.parent) || ts.isPropertyAccessExpression(node.parent));
    if (ts.isStringLiteralLike(node) && node.text.startsWith('.'))
      named.add(/^lib\/adapters\/([^/]+)\//.exec(join(dirname(file), node.text))?.[1] ?? '');
    // An event's name, such as `eas.cancel`, gives its destination's type away too.
    else if (ts.isStringLiteralLike(node) || isKey) named.add((node as ts.Identifier).text.split('.')[0]);
    else if (ts.isRegularExpressionLiteral(node)) for (const word of node.text.split(/[^\w-]+/)) named.add(word);
    ts.forEachChild(node, visit);
  }
  visit(ts.createSourceFile(file, code, ts.ScriptTarget.Latest, true));
  return TYPES.filter((type) => named.has(type) && !file.startsWith(`lib/adapters/${type}/`));
}

test.for([
  ["if (destination.type === 'hazcollect') ask();", ['hazcollect']],
  ['const AUDIENCES = { wea: "phones" };', ['wea']],
  ['const onlyEnds = /^(eas|wea)\\.cancel$/.test(type);', ['eas', 'wea']],
  ["const onlyEnds = type === 'eas.cancel';", ['eas']],
  ["await import('../lib/adapters/ipaws/client.ts');", ['ipaws']],
  ["import '../lib/channels/eas/render.ts'; say('a webhook is down'); // webhook", []],
] as const)('%s names %j', ([code, types]) => {
  expect(typesNamedIn('cli/a.ts', code)).toEqual(types);
});

test("no file outside a destination's folder names its type, but for the listed reasons", () => {
  const mentions = ['lib', 'functions', 'infra', 'local', 'cli', 'console']
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((file) => /\.tsx?$/.test(file))
    .flatMap((file) => typesNamedIn(file, readFileSync(join(ROOT, file), 'utf8')).map((type) => ({ file, type })));
  const allows = (place: string, { file, type }) => file.startsWith(place) && ALLOWED[place].includes(type);
  const places = Object.keys(ALLOWED);
  expect(mentions.filter((mention) => !places.some((place) => allows(place, mention)))).toEqual([]);
  expect(places.filter((place) => !mentions.some((mention) => allows(place, mention)))).toEqual([]);
});

test('each kind is listed under its own type, which is also the name of its folder', () => {
  expect(Object.values(KINDS).map(({ schema }) => schema.shape.type.value)).toEqual(TYPES);
  const folders = readdirSync(join(ROOT, 'lib/adapters'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('/destination.ts'))
    .map(dirname);
  expect(folders.sort()).toEqual(TYPES.toSorted());
});

test.for(['api', 'deliver'])('the %s function starts without the code of any adapter but the webhook', (name) => {
  const folder = join(ROOT, 'dist/lambda', name);
  const filesWith = (sign: string) =>
    readdirSync(folder).filter((file) => file.endsWith('.mjs') && readFileSync(join(folder, file)).includes(sign));
  for (const sign of ['eas.activate', 'wea.broadcast', 'postCAP', 'postNWEM', 'eventbridge.xml-only']) {
    expect(filesWith(sign), sign).not.toEqual([]);
    expect(filesWith(sign), sign).not.toContain('index.mjs');
  }
  expect(filesWith('webhook-signature')).toEqual(['index.mjs']);
});
