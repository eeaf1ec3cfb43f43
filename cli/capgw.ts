#!/usr/bin/env node
import { CommanderError } from 'commander';
import { ConfigError } from '../lib/config/error.ts';
import { StartError } from '../local/loopback.ts';
import { program } from './program.ts';
import { EXIT, Failure, printError } from './terminal.ts';

// The SDK's versions are bounded to those that run on Node 20, so its notice about later ones is only noise.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';

// A reader that has seen enough, as `| head` has, is no reason to stop, least of all for a running gateway.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (fault: NodeJS.ErrnoException) => {
    if (fault.code !== 'EPIPE') throw fault;
  });
}

try {
  await program((exit) => (process.exitCode = exit)).parseAsync();
} catch (fault) {
  if (fault instanceof CommanderError) process.exitCode = fault.exitCode === 0 ? EXIT.ok : EXIT.usage;
  else if (fault instanceof Failure || fault instanceof ConfigError || fault instanceof StartError) {
    printError(...fault.message.split('\n').map((line) => `capgw: ${line}`));
    process.exitCode = fault instanceof Failure ? fault.exit : EXIT.usage;
  } else throw fault;
}
