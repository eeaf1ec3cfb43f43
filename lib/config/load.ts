import jsonc, { type Node, type ParseError } from 'jsonc-parser';
import { ConfigError } from './error.ts';
import { parseConfig, type Config, type JsonPath } from './schema.ts';
import { describeFileFault, readTextFile } from './text-file.ts';

/** Reads a configuration file: JSON, in which comments and trailing commas are let pass. Throws a ConfigError. */
export async function loadConfig(file: string): Promise<Config> {
  const text = await readTextFile(file).catch((fault: unknown) => {
    throw new ConfigError(`cannot read ${file}: ${describeFileFault(fault)}`);
  });
  const at = (offset: number): string => `${file}:${text.slice(0, offset).split(/\r\n?|\n/).length}`;

  const errors: ParseError[] = [];
  const tree = jsonc.parseTree(text, errors, { allowTrailingComma: true });
  const [fault] = errors;
  if (!tree && text.trim() === '') throw new ConfigError(`${file}: the file is empty`);
  if (fault || !tree) throw new ConfigError(`${at(fault?.offset ?? 0)}: not valid JSON: ${describe(fault, text)}`);
  // JSON.parse would let the last win, and one of the two may say "dry-run".
  const repeat = repeatedKey(tree);
  if (repeat) throw new ConfigError(`${at(repeat.offset)}: the key ${JSON.stringify(repeat.value)} is given twice`);

  const offsetOf = (path: JsonPath): number =>
    jsonc.findNodeAtLocation(tree, [...path])?.offset ?? (path.length > 0 ? offsetOf(path.slice(0, -1)) : 0);
  return parseConfig(jsonc.getNodeValue(tree), (path) => at(offsetOf(path)));
}

/** By how the piece at fault starts. The piece is never quoted, since it may be a secret. */
const HINTS: [RegExp, string][] = [
  [/^[“”„‘’']/, 'use straight double quotes'],
  [/^[^\S \t\r\n]|^\u200b/, 'there is a no-break or invisible space, as in text pasted from a document'],
  [/^```/, 'remove the ``` lines'],
  [/^#/, 'a comment starts with //'],
  [/^"[^"]*\\/, 'in a path, write / or \\\\ for each \\'],
  [/^[a-z]/i, 'a key or a text needs double quotes, and true and false are in lower case'],
];

function describe(fault: ParseError | undefined, text: string): string {
  if (!fault) return 'value expected';
  const what = jsonc.printParseErrorCode(fault.error).replace(/\B[A-Z]/g, ' $&');
  const piece = text.slice(fault.offset, fault.offset + fault.length);
  const hint = what.startsWith('Invalid') ? HINTS.find(([start]) => start.test(piece))?.[1] : undefined;
  return what.toLowerCase() + (hint ? `; ${hint}` : '');
}

function repeatedKey({ type, children = [] }: Node): Node | undefined {
  const keys = type === 'object' ? children.flatMap((property) => property.children?.[0] ?? []) : [];
  const repeat = keys.find((key, index) => keys.findIndex(({ value }) => value === key.value) < index);
  return repeat ?? children.map(repeatedKey).find(Boolean);
}
