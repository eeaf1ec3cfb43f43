import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { ConfigError } from '../../lib/config/error.ts';
import { loadConfig } from '../../lib/config/load.ts';
import { sampleWith } from '../support/alerts.ts';
import { cleanUp, scratchFolder } from '../support/process.ts';

const GOOD = `{
  "clients": [
    { "name": "desk", "key": { "env": "DESK_KEY" }, "roles": ["post"], "senders": ["*"] }
  ],
  "destinations": [
    {
      "name": "radio",
      "type": "eas",
      "mode": "live",
      "url": "https://radio.example/eas",
      "secret": { "file": "clés/radio.txt" }
    }
  ]
}
`;
const folder = scratchFolder();
const file = join(folder, 'gateway.json');
afterAll(cleanUp);

const goodWith = (piece: string | RegExp, replacement: string) => sampleWith(piece, replacement, GOOD);
const withSetting = (setting: string) => goodWith('"mode": "live",', `"mode": "live", ${setting},`);

function load(content: string | Uint8Array) {
  writeFileSync(file, content);
  return loadConfig(file);
}

async function complaint(content: string | Uint8Array) {
  const fault = await load(content).catch((thrown) => thrown);
  expect(fault).toBeInstanceOf(ConfigError);
  return (fault as Error).message.replaceAll(file, 'FILE');
}

test('a good file gets its defaults', async () => {
  expect(await load(GOOD)).toMatchObject({
    clients: [{ name: 'desk', strict: false }],
    destinations: [{ stationId: 'LLLLLLLL', language: 'en-US', secret: { file: 'clés/radio.txt' } }],
  });
});

describe('as editors save it', () => {
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');

  test.each<[string, string | Uint8Array]>([
    ['a byte-order mark', `\ufeff${GOOD}`],
    ['CRLF', GOOD.replaceAll('\n', '\r\n')],
    ['UTF-16, little-endian', utf16(`\ufeff${GOOD.replaceAll('\n', '\r\n')}`)],
    ['UTF-16, big-endian', utf16(`\ufeff${GOOD}`).swap16()],
    ['comments', `// Ours\n${goodWith('"live",', '"live", /* since May */')}`],
    ['a trailing comma', goodWith('["*"]', '["*",],')],
  ])('%s makes no difference', async (_, content) => {
    const clean = await load(GOOD);
    expect(await load(content)).toEqual(clean);
  });

  test.each<[string, string | Uint8Array, RegExp]>([
    ['Windows-1252', Buffer.from(GOOD, 'latin1'), /^cannot read FILE: .*save it as UTF-8$/],
    ['UTF-16 with no mark', utf16(goodWith('é', 'e')), /save it as UTF-8$/],
    ['an empty file', '\r\n', /^FILE: the file is empty$/],
    ['only a comment', '// Ours', /^FILE:1: not valid JSON: value expected$/],
    ['a cut-off file', GOOD.slice(0, -3), /^FILE:13: not valid JSON: close brace expected$/],
    ['a missing comma', goodWith('"eas",', '"eas"'), /^FILE:9: not valid JSON: comma expected$/],
    ['curly quotes', goodWith('"live"', '“live”'), /^FILE:9: .*straight double quotes/],
    ['single quotes', goodWith('"live"', "'live'"), /^FILE:9: .*straight double quotes/],
    ['no quotes', goodWith('"live"', 'live'), /^FILE:9: .*needs double quotes/],
    ['a no-break space', goodWith(' "live"', '\u00a0"live"'), /^FILE:9: .*no-break/],
    ['a Windows path', goodWith('clés/', 'C:\\keys\\'), /^FILE:11: .*write \/ or \\\\ for each \\$/],
    ['a Markdown fence', `\`\`\`json\n${GOOD}\`\`\``, /^FILE:1: .*remove the ``` lines/],
    ['a # comment', `# Ours\n${GOOD}`, /^FILE:1: .*starts with \/\//],
  ])('%s is named as the cause', async (_, content, message) => {
    expect(await complaint(content)).toMatch(message);
  });
});

test.each(['\n', '\r\n', '\r'])('an unknown key is named, with its line, where lines end in %j', async (end) => {
  const text = withSetting('"stationID": "WXYZ"').replaceAll('\n', end);
  expect(await complaint(text)).toBe('FILE:9: destinations[0].stationID: unknown key');
});

test.each([
  [goodWith('"mode": "live",', ''), /^FILE:6: destinations\[0\]\.mode: is required.*live, approve, dry-run/],
  [goodWith('"eas"', '"fax"'), /^FILE:8: destinations\[0\]\.type: must be one of .*eas/],
  [goodWith(', "senders": ["*"]', ''), /^FILE:3: clients\[0\]\.senders: is needed for the role post/],
  [withSetting('"stationId": "WXYZ+FM"'), /^FILE:9: .*stationId: .*without \+/],
  [withSetting('"match": { "event": ["EVI"] }'), /^FILE:9: .*match\.event: unknown key/],
  [withSetting('"match": { "areas": { "same": ["21059"] } }'), /^FILE:9: .*six digits/],
  [withSetting('"match": { "from": ["dsek"] }'), /^FILE:9: .*no client or source named "dsek"/],
  [withSetting('\n"mode": "dry-run"'), /^FILE:10: the key "mode" is given twice$/],
  [goodWith(/\{ "name": "desk".*/, '$&,\n$&'), /^FILE:4: clients\[1\]\.name: "desk" is used twice$/],
  [
    goodWith(/\{\n +"name": "radio"[^]*?\n {4}\}/, '$&,\n$&'),
    /^FILE:14: destinations\[1\]\.name: "radio" is used twice$/,
  ],
  ['[]', /^FILE:1: the whole: .*object/],
])('a wrong setting is named with its line (%#)', async (text, message) => {
  expect(await complaint(text)).toMatch(message);
});

test('every fault has a line of its own', async () => {
  const message = await complaint(goodWith('"live"', '"on"').replace('"post"', '"write"'));
  expect(message.match(/^FILE:\d+/gm)).toEqual(['FILE:3', 'FILE:9']);
});

test.each([
  ['{ "env": "DESK_KEY" }', '"swordfish"', /^FILE:3: .*never the secret itself/],
  ['{ "file": "clés/radio.txt" }', '["swordfish"]', /^FILE:11: .*never the secret itself/],
  ['{ "env": "DESK_KEY" }', 'swordfish', /^FILE:3: not valid JSON/],
  ['radio.example', 'me:swordfish@radio.example', /^FILE:10: .*user name or a password/],
])('a secret in place of %s is refused, and not repeated', async (piece, secret, refusal) => {
  const message = await complaint(goodWith(piece, secret));
  expect(message).toMatch(refusal);
  expect(message).not.toContain('swordfish');
});

describe('a URL', () => {
  const at = (url: string, text = GOOD) => text.replace('https://radio.example/eas', url);

  test.each(['http://127.0.0.1:8080/eas', 'http://localhost/eas', 'http://[::1]/eas'])('may be %s', async (url) => {
    expect((await load(at(url))).destinations).toMatchObject([{ url }]);
  });

  test.each(['http://radio.example', 'http://127.0.0.1.example'])('may be %s only with allowHttp', async (url) => {
    expect(await complaint(at(url))).toMatch(/^FILE:10: .*"allowHttp"/);
    expect((await load(at(url, withSetting('"allowHttp": true')))).destinations).toMatchObject([{ url }]);
  });

  test.each(['radio.example/eas', 'ftp://radio.example'])('may not be %s', async (url) => {
    expect(await complaint(at(url))).toContain('starts with https://');
  });
});

test('a file that cannot be read is named, with the cause', async () => {
  await expect(loadConfig(join(folder, 'absent.json'))).rejects.toThrow('absent.json: there is no such file');
  await expect(loadConfig(folder)).rejects.toThrow('it is a folder');
});
