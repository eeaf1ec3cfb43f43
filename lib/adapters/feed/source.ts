// What reads a feed is loaded at the first poll, since the API lists the sources too.
import type { Source } from '../../gateway/source.ts';
import { FEEDS_PATH, IPAWS } from '../ipaws/service.ts';
import type { ReadSecret } from '../settings.ts';
import { sourceSettings } from '../source-settings.ts';
import { readToken } from '../token.ts';
import type { Feed } from './read.ts';
import type { FeedSettings } from './settings.ts';

export function create(settings: FeedSettings, readSecret: ReadSecret): Source {
  const common = sourceSettings(settings, readSecret);
  const nextLinks = new Map<string, URL>();
  const isIpaws = settings.preset?.startsWith('ipaws') === true || settings.url.includes(FEEDS_PATH);
  const open = async (): Promise<Feed> => {
    const [token, trust] = await Promise.all([readToken(settings.token, readSecret), common.trust()]);
    return { settings, token, trust, isIpaws, nextLinks };
  };
  return {
    ...common,
    system: isIpaws ? IPAWS : undefined,
    withdraws: true,
    read: async (position, signal) => (await import('./read.ts')).readFeed(await open(), position, signal),
    checkSecrets: open,
    check: async (probe) => ({ results: await (await import('./check.ts')).checkFeed(await open(), probe) }),
  };
}
