// Two Python programs that we did not write: moto, a second local AWS, and cfn-lint, AWS's own checker of templates.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { TestContext } from 'vitest';
import { need } from './outside.ts';

export const PYTHON = process.env.CAPGW_TEST_PYTHON;

export function needPython(context: TestContext) {
  need(context, Boolean(PYTHON), 'CAPGW_TEST_PYTHON, a Python with moto and cfn-lint');
}

/** The developer's own AWS settings must not reach either. */
const ALONE = { AWS_ACCESS_KEY_ID: 'local', AWS_SECRET_ACCESS_KEY: 'local', AWS_EC2_METADATA_DISABLED: 'true' };

/** On one thread, since moto has no lock around a conditional write. */
const SERVE = `
import logging
from moto.server import DomainDispatcherApplication, create_backend_app
from werkzeug.serving import make_server
logging.getLogger('werkzeug').setLevel(logging.ERROR)
server = make_server('127.0.0.1', 0, DomainDispatcherApplication(create_backend_app))
print(server.port, flush=True)
server.serve_forever()`;

export async function startMoto(account: string) {
  const child = spawn(PYTHON!, ['-W', 'ignore', '-c', SERVE], {
    env: { ...ALONE, MOTO_ACCOUNT_ID: account },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const [port] = await Promise.race([once(createInterface({ input: child.stdout }), 'line'), closed.then(() => [])]);
  if (!port) throw new Error('moto did not start');
  const credentials = { accessKeyId: 'local', secretAccessKey: 'local' };
  return {
    aws: { endpoint: `http://127.0.0.1:${port}`, region: 'us-east-1', credentials },
    async stop() {
      child.kill();
      await closed;
    },
  };
}

/** Its errors and warnings, by the schemas that come with it. */
export function cfnLint(template: string): { rule: string; message: string }[] {
  const program = ['-W', 'ignore', '-c', 'from cfnlint.runner import main; main()', '--format', 'json'];
  const { stdout, stderr } = spawnSync(PYTHON!, program, { env: ALONE, input: template, encoding: 'utf8' });
  if (!stdout) throw new Error(`cfn-lint did not run: ${stderr}`);
  const findings: { Rule: { Id: string }; Message: string }[] = JSON.parse(stdout);
  return findings.map(({ Rule, Message }) => ({ rule: Rule.Id, message: Message }));
}
