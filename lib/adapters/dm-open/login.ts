import { ok, type Probe, type Result } from '../../gateway/checkup.ts';
import { messageOf } from '../../gateway/gateway.ts';
import type { ReadSecret } from '../settings.ts';
import { failedCall } from '../soap/failed-call.ts';
import { Binding } from './binding.ts';
import { DmOpenClient } from './client.ts';
import type { LoginSettings } from './settings.ts';

export const DM_OPEN = 'dm-open';

export const LOGIN_SETTINGS = 'cogId, user and password';

export class Login {
  private readonly settings: LoginSettings;
  private readonly readSecret: ReadSecret;
  private opened: DmOpenClient | undefined;

  constructor(settings: LoginSettings, readSecret: ReadSecret) {
    this.settings = settings;
    this.readSecret = readSecret;
  }

  async client(): Promise<DmOpenClient> {
    const { url, cogId, user, password, wsdl, maxReplyMiB } = this.settings;
    return (this.opened ??= new DmOpenClient({
      url,
      cogId,
      user,
      password: () => this.readSecret(password),
      wsdl: wsdl && (await this.readSecret(wsdl)),
      maxReplyBytes: Math.ceil(maxReplyMiB * 1024 * 1024),
    }));
  }

  async check({ signal }: Probe): Promise<Result> {
    try {
      const { id, name } = await (await this.client()).getMyCog(signal);
      return ok('login', `as COG ${id}, ${name}`);
    } catch (fault) {
      return failedCall(fault, LOGIN_SETTINGS);
    }
  }

  async checkSecrets(): Promise<void> {
    const { password, wsdl } = this.settings;
    await this.readSecret(password);
    if (!wsdl) return;
    await Binding.load(await this.readSecret(wsdl)).catch((cause: unknown) => {
      throw new Error(`its wsdl cannot be used: ${messageOf(cause)}`, { cause });
    });
  }
}
