import { writeFile } from 'node:fs/promises';
import { readAlert } from '../lib/channels/profiles.ts';
import { describeFileFault } from '../lib/config/text-file.ts';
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
  const settings = { ...(await settingsOf(to, config, destination)), ...flags };
  const reading = readAlert(await readInput(file));
  printError(...reading.findings.map((finding) => findingLine(file, finding)));

  const { output, changes = [], refusal, warning } = format.render(reading, settings);
  if (warning !== undefined) printError(`warning: ${warning}`);
  printError(...changes.map(changeLine), ...(refusal === undefined ? [] : [`${file}: ${refusal}`]));
  if (output !== undefined && out !== undefined && out !== '-') {
    await writeFile(out, output).catch((fault: unknown) => {
      throw new Failure(EXIT.usage, `cannot write ${out}: ${describeFileFault(fault)}`);
    });
  } else if (output !== undefined) process.stdout.write(output);
  return refusal === undefined ? EXIT.ok : EXIT.refused;
}

async function settingsOf(
  format: Format,
  file: string | undefined,
  name: string | undefined,
): Promise<ChannelSettings> {
  if (file === undefined && name === undefined) return {};
  if (file === undefined || name === undefined) throw new Failure(EXIT.usage, '--config and --destination go together');
  const { loadConfig } = await import('../lib/config/load.ts');
  const { destinations } = await loadConfig(file);
  const destination = destinations.find((each) => each.name === name);
  if (!destination) {
    throw new Failure(
      EXIT.usage,
      `${file} has no destination ${name}; it has ${destinations.map((each) => each.name).join(', ')}`,
    );
  }
  if (destination.type !== FORMATS[format].destinationType) {
    throw new Failure(
      EXIT.usage,
      `${name} is a destination of type ${destination.type}, which does not take ${format}`,
    );
  }
  return destination.type === 'hazcollect'
    ? { ...destination, source: destination.user }
    : (destination as ChannelSettings);
}
