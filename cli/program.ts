// The commands and their help. Each loads its own code only when it runs, so that `validate` loads no AWS client.
import { Argument, Command, Option } from 'commander';
import { PROFILES } from '../lib/channels/profiles.ts';
import { BACKFILL_BY } from '../lib/gateway/source.ts';
import * as values from './arguments.ts';
import type { CheckOptions } from './check.ts';
import { FORMATS } from './formats.ts';
import type { InitOptions } from './init.ts';
import type { PollOptions } from './poll.ts';
import type { Remote } from './remote.ts';
import type { RenderOptions } from './render.ts';
import type { SendOptions } from './send.ts';
import type { ServeOptions } from './serve.ts';
import type { System } from './simulate.ts';
import type { StatusOptions } from './status.ts';
import type { Exit } from './terminal.ts';
import type { ValidateOptions } from './validate.ts';

const DEFAULT_PORT = 4227;

const ACTIONS = {
  release: 'Let a held delivery go. It is sent unless it has expired or been superseded.',
  retry: 'Try a delivery again now: one that is pending, rejected, unconfirmed or discarded, or a Cancel that failed.',
  discard: 'Give a delivery up, or mark one that needs a person as seen to.',
} as const;

const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;

export function program(finish: (exit: Exit) => void): Command {
  const capgw = new Command('capgw')
    .description('Validate, convert and route CAP public warnings.')
    .exitOverride()
    .showHelpAfterError('(add --help for usage)')
    .addHelpText(
      'after',
      '\nExit codes: 0 success; 1 a bad alert or a refusal; 2 bad usage or configuration, or something unreadable.',
    );
  const remoteCommand = (name: string): Command =>
    capgw
      .command(name)
      .addOption(new Option('--url <URL>', 'the gateway').env('CAPGW_URL').default(`http://127.0.0.1:${DEFAULT_PORT}`))
      .addOption(new Option('--key <KEY>', "a client's key").env('CAPGW_KEY'));

  capgw
    .command('init')
    .description('Write a starting configuration, with fresh keys and a JSON Schema for editors. Replaces no key.')
    .argument('[DIR]', 'where to write them', '.')
    .option('--schema-only', 'write only the schema, as after an upgrade')
    .action(async (folder: string, options: InitOptions) =>
      finish(await (await import('./init.ts')).init(folder, options)),
    );

  capgw
    .command('serve')
    .description('Run the whole gateway on 127.0.0.1. Without --config it is the demo, wired to simulators.')
    .option('--config <FILE>', 'the clients, destinations and sources, as JSON')
    .option('--data <DIR>', 'where alerts are kept (default: .capgw/data, or .capgw/demo for the demo)')
    .option('--port <N>', 'the port; 0 picks a free one', values.wholeNumber(65535), DEFAULT_PORT)
    .addOption(
      new Option('--log-level <LEVEL>', 'the least to log (default: info, or error for the demo)').choices([
        'info',
        'warn',
        'error',
        'silent',
      ]),
    )
    .addHelpText('after', examples('capgw serve', 'capgw serve --config gateway.json --data /var/lib/capgw'))
    .action(async (options: ServeOptions) => finish(await (await import('./serve.ts')).serve(options)));

  capgw
    .command('check')
    .description(
      "Try each client's, destination's and source's secret, login, authority and certificate. Sends no alert.",
    )
    .option('--config <FILE>', "the configuration (default: the demo's)")
    .option('--json', 'print JSON')
    .addHelpText('after', examples('capgw check --config gateway.json'))
    .action(async (options: CheckOptions) => finish(await (await import('./check.ts')).check(options)));

  capgw
    .command('validate')
    .description('Check CAP 1.0, 1.1 or 1.2 files. Exits with 0 only if all are valid.')
    .argument('<FILE...>', 'alerts, envelopes, lists, feeds or folders; - is standard input')
    .addOption(
      new Option('--profile <NAME>', "a channel's rules, to check beside CAP's").choices(PROFILES).default('cap'),
    )
    .option('--json', 'print one JSON report a line')
    .addHelpText('after', examples('capgw validate alert.xml', 'capgw validate --profile eas --json alerts/*.xml'))
    .action(async (files: string[], options: ValidateOptions) =>
      finish(await (await import('./validate.ts')).validate(files, options)),
    );

  capgw
    .command('render')
    .description(
      'Convert an alert, or show what a channel would carry, as of its own sent. Changes go to standard error.',
    )
    .argument('<FILE>', 'the alert, or an envelope that holds one; - is standard input')
    .addOption(new Option('--to <FORMAT>', 'what to make').choices(Object.keys(FORMATS)).makeOptionMandatory())
    .option('--out <FILE>', 'write there, instead of to standard output')
    .option('--station-id <ID>', "eas, eas-audio: the station's id in the header (default: LLLLLLLL)", values.stationId)
    .option('--language <TAG>', 'eas, eas-audio, nwem: the info to use (default: en-US)')
    .option(
      '--sender-name <COG,City,ST>',
      "nwem: who it is from (default: the alert's own, or one built from it)",
      values.senderName,
    )
    .addOption(
      new Option('--overflow <WHAT>', 'nwem: what to do past 160 words (default: cut)').choices(['cut', 'reject']),
    )
    .option(
      '--time-zone <IANA>',
      'nwem-text, wea: the zone of its local times (default: one with the offset of sent)',
      values.timeZone,
    )
    .option('--office <ID>', 'nwem-text: the NWS office that relays it, such as PAH (default: XXX)', values.office)
    .option('--office-name <NAME>', 'nwem-text: that office\'s place, such as "PADUCAH KY"')
    .option('--wmo-heading <TTAAii>', 'nwem-text: such as WOUS43 (default: WOUS40)', values.wmoHeading)
    .option('--broadcast-instruction <TEXT>', 'nwem-text: (default: "BULLETIN - EAS ACTIVATION REQUESTED")')
    .option('--config <FILE>', 'take the settings of a destination in this configuration')
    .option('--destination <NAME>', 'that destination')
    .addHelpText(
      'after',
      examples(
        'capgw render alert.xml --to eas --station-id WXYZ/FM',
        'capgw render alert.xml --to nwem-text --sender-name "Example County EMA,Owensboro,KY" --office PAH',
        'capgw render old.xml --to cap-1.2 --out new.xml',
      ),
    )
    .action(async (file: string, options: RenderOptions) =>
      finish(await (await import('./render.ts')).render(file, options)),
    );

  remoteCommand('send')
    .description('Post alerts to a gateway, in the order given.')
    .argument('<FILE...>', 'alerts, envelopes, lists, feeds or folders; - is standard input')
    .option('--wait', 'show how each delivery ended, and exit with 1 if one went wrong (needs the role read too)')
    .option('--timeout <SECONDS>', 'how long --wait waits for each alert', values.wholeNumber(86400), 60)
    .addHelpText('after', examples('CAPGW_KEY=demo capgw send alert.xml --wait'))
    .action(async (files: string[], options: SendOptions) =>
      finish(await (await import('./send.ts')).send(files, options)),
    );

  remoteCommand('status')
    .description(
      'Show what needs a person, each destination and source, and the latest alerts; or, with an id, one alert.',
    )
    .argument('[ID]', "the gateway's id of an alert")
    .option('--json', 'print JSON')
    .action(async (id: string | undefined, options: StatusOptions) =>
      finish(await (await import('./status.ts')).status(id, options)),
    );

  for (const action of ['release', 'retry', 'discard'] as const) {
    remoteCommand(action)
      .description(ACTIONS[action])
      .argument('<ID>', "the gateway's id of the alert")
      .argument('<DESTINATION>', "the destination's name")
      .action(async (id: string, destination: string, remote: Remote) =>
        finish(await (await import('./status.ts')).act(action, id, destination, remote)),
      );
  }

  remoteCommand('seen')
    .description('Mark documents that were set aside as seen, so that they no longer need a person. Sends nothing.')
    .argument('<SOURCE>', "the source's name")
    .argument('<ID...>', 'the ids that capgw status shows')
    .action(async (source: string, ids: string[], remote: Remote) =>
      finish(await (await import('./status.ts')).markSeen(source, ids, remote)),
    );

  remoteCommand('poll')
    .description(
      "Backfill: have the gateway read all that a source has since a time. The source's cursor is left alone.",
    )
    .argument('<SOURCE>', "the source's name")
    .requiredOption('--since <TIME>', "with a zone, by the source's clock", values.time)
    .addOption(
      new Option('--by <WHICH>', "the time that it was posted, or the alert's sent")
        .choices(BACKFILL_BY)
        .default('posted'),
    )
    .option(
      '--timeout <SECONDS>',
      'how long to wait for it (needs the roles operate and read)',
      values.wholeNumber(86400),
      600,
    )
    .addHelpText('after', examples('capgw poll open --since 2026-04-12T00:00:00-05:00 --by sent'))
    .action(async (source: string, options: PollOptions) =>
      finish(await (await import('./poll.ts')).poll(source, options)),
    );

  capgw
    .command('simulate')
    .description('Run a simulator of an outside system on 127.0.0.1, and print what it is sent.')
    .addArgument(new Argument('<SYSTEM>', 'the system').choices(['dm-open', 'ipaws']))
    .option('--port <N>', 'the port; 0 picks a free one', values.wholeNumber(65535), 0)
    .action(async (system: System, options: { port: number }) =>
      finish(await (await import('./simulate.ts')).simulate(system, options)),
    );
  return capgw;
}
