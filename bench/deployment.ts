// A synthesised gateway with some webhooks, in an account on loopback.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openAccount, type Account } from '../test/infra/account.ts';
import { postEvent } from '../test/infra/instance.ts';
import { define, readTemplate, type Template } from '../test/infra/template.ts';
import { anAlert, xmlOf } from '../test/support/alerts.ts';
import { HOOK_SECRET, startReceivers } from '../test/support/receivers.ts';

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';

const KEY = 'example-key';

export interface Deployment {
  template: Template;
  account: Account;
  /** `hook1`, `hook2` and so on. */
  hooks: string[];
  folder: string;
}

/** A request with this alert, or else with one that is new each time. */
export const newPost = (alert = anAlert()): object => postEvent(KEY, xmlOf(alert));

export async function withDeployment<Result>(
  destinations: number,
  use: (deployment: Deployment) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'capgw-bench-'));
  const receivers = await startReceivers();
  const hooks = Array.from({ length: destinations }, (_, index) => `hook${index + 1}`);
  const secret = { secretsManager: 'hook' };
  const config = {
    clients: [{ name: 'eoc', key: { secretsManager: 'key' }, roles: ['post'], senders: ['*'] }],
    destinations: hooks.map((name) => ({ name, type: 'webhook', url: `${receivers.url}/${name}`, secret })),
  };
  define(folder, { config }).app.synth();
  const template = readTemplate(folder);
  const account = await openAccount(template, { key: KEY, hook: HOOK_SECRET });
  try {
    return await use({ template, account, hooks, folder });
  } finally {
    await Promise.all([account.close(), receivers.close()]);
    rmSync(folder, { recursive: true });
  }
}
