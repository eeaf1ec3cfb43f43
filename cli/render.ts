import { writeFile } from 'node:fs/promises';
import type { Reading } from '../lib/cap/read.ts';
import { placed } from '../lib/cap/wrapper/place.ts';
import { unwrapOne } from '../lib/cap/wrapper/unwrap.ts';
import { readAlert, readDocument } from '../lib/channels/profiles.ts';
import { describeFileFault } from '../lib/config/text-file.ts';
import type { Destination } from '../lib/gateway/destination.ts';
import { FORMATS, type ChannelSettings, type Format, type Renderer } from './formats.ts';
import { changeLine, EXIT, Failure, findingLine, printError, readInput, type Exit } from './terminal.ts';

export interface RenderOptions extends ChannelSettings {
  to: Format;
  out?: string;
  config?: string;
  destination?: string;
}

export async function render(file: string, { to, out, config, destination, ...flags }: RenderOptions): Promise<Exit> {
  const format: Renderer = FORMATS[to];
  if (format.isBinary && (out ?? '-') === '-' && process.stdout.isTTY)
    throw new Failure(EXIT.usage, `${to} needs --out FILE`);
  const configured = await configuredFor(to, config, destination);
  let reading = readOne(await readInput(file));
  printError(...reading.findings.map((finding) => findingLine(file, finding)));

  if (reading.usable && configured?.destination.deriveGeocodes) {
    await configured.destination.load?.(reading.alert);
    const derived = configured.destination.deriveGeocodes(reading.alert);
    reading = { ...reading, alert: derived.alert };
    printError(...derived.changes.map(changeLine));
  }
  const { output, changes = [], refusal, warning } = format.render(reading, { ...configured?.settings, ...flags });
  if (warning !== undefined) printError(`warning: ${warning}`);
  printError(...changes.map(changeLine), ...(refusal === undefined ? [] : [`${file}: ${refusal}`]));
  if (output !== undefined && out !== undefined && out !== '-') {
    await writeFile(out, output).catch((fault: unknown) => {
      throw new Failure(EXIT.usage, `cannot write ${out}: ${describeFileFault(fault)}`);
    });
  } else if (output !== undefined) process.stdout.write(output);
  return refusal === undefined ? EXIT.ok : EXIT.refused;
}

/** An alert by itself or in a wrapper, as the API takes it. */
function readOne(bytes: Buffer): Reading {
  const unwrapped = unwrapOne(bytes);
  if (!unwrapped) return readAlert(bytes);
  if (Array.isArray(unwrapped)) return { version: null, valid: false, usable: false, findings: unwrapped };
  return placed(readDocument(unwrapped.bytes, {}), unwrapped.placement).reading;
}

async function configuredFor(
  format: Format,
  file: string | undefined,
  name: string | undefined,
): Promise<{ destination: Destination; settings: ChannelSettings } | undefined> {
  if (file === undefined && name === undefined) return undefined;
  if (file === undefined || name === undefined) throw new Failure(EXIT.usage, '--config and --destination go together');
  const { loadConfig } = await import('../lib/config/load.ts');
  const { destinations } = await loadConfig(file);
  const settings = destinations.find((each) => each.name === name);
  if (!settings) {
    throw new Failure(
      EXIT.usage,
      `${file} has no destination ${name}; it has ${destinations.map((each) => each.name).join(', ')}`,
    );
  }
  const { createDestination } = await import('../lib/adapters/registry.ts');
  const destination = await createDestination(settings, () => Promise.reject(new Error('render reads no secret')));
  const { form } = FORMATS[format];
  // A channel adapts the CAP that it sends, and the plain CAP formats would not show that.
  if (destination.payloadView.form !== form || (form === 'CAP' && destination.isChannel)) {
    throw new Failure(
      EXIT.usage,
      `${name} is a destination of type ${destination.type}, which does not take ${format}`,
    );
  }
  return { destination, settings: { ...(settings as ChannelSettings), ...destination.renderOptions } };
}
