// An ESLint rule against import cycles. The `no-cycle` rule of eslint-plugin-import-x passes over imports of types.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';
import { importRule } from './import-rule.js';

/** Our own imports are relative, and name the file with its real extension. */
const isOurCode = (specifier) => /^\..*\.[cm]?[jt]sx?$/.test(specifier);

function specifierIn(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) return node.arguments[0];
  return undefined;
}

function readImports(file) {
  const imports = [];
  const visit = (node) => {
    const specifier = specifierIn(node);
    if (specifier && ts.isStringLiteralLike(specifier) && isOurCode(specifier.text)) {
      imports.push(resolve(dirname(file), specifier.text));
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest));
  return imports;
}

const known = new Map();

/** A file is read again when it has changed, because an editor keeps one ESLint process running. */
function importsOf(file) {
  const modifiedAt = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (modifiedAt === undefined) return [];
  if (known.get(file)?.modifiedAt !== modifiedAt) known.set(file, { modifiedAt, imports: readImports(file) });
  return known.get(file).imports;
}

/** The shortest chain of imports from one file to another. A search that fails adds its files to `deadEnds`. */
function pathBetween(start, end, deadEnds) {
  const paths = new Map([[start, [start]]]);
  for (const [file, path] of paths) {
    if (file === end) return path;
    if (deadEnds.has(file)) continue;
    for (const next of importsOf(file)) if (!paths.has(next)) paths.set(next, [...path, next]);
  }
  for (const file of paths.keys()) deadEnds.add(file);
  return undefined;
}

export const importCycles = importRule((file) => {
  const deadEnds = new Set();
  return (specifier) => {
    const back = isOurCode(specifier) && pathBetween(resolve(dirname(file), specifier), file, deadEnds);
    if (!back) return undefined;
    return `import cycle: ${[file, ...back].map((each) => relative(dirname(file), each)).join(' -> ')}`;
  };
});
