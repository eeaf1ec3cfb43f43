// What is posted to HazCollect. Pure.
import type { Change } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { instantOf } from '../../cap/time.ts';
import { adaptToNwem, type Adaptation, type AuthorisedArea, type NwemOptions } from '../../channels/nwem/adapt.ts';
import { SERVER_MODES, whyNotDisseminated, type ServerMode } from '../../channels/nwem/dissemination.ts';
import { followEarlier } from '../../channels/nwem/follow.ts';
import { zoneAbbreviation } from '../../channels/nwem/zone.ts';
import type { Message, Prepared } from '../../gateway/destination.ts';
import { alertIn, rewritten, uncancelled } from '../forwarding.ts';

export interface Payload {
  /** CAP 1.1. */
  cap: string;
  timeZone: string;
  cogs: number[];
  /** As read just before the post. A preview has none. */
  serverMode?: ServerMode | undefined;
}

export interface Facts {
  mode: ServerMode;
  authority: AuthorisedArea[];
  /** Asked only for a message that follows others, since it is the server's clock by which they expire. */
  serverTime?: number | undefined;
}

export interface PostingSettings extends Pick<NwemOptions, 'senderName' | 'language' | 'overflow'> {
  cogId: number;
  user: string;
  timeZone: string;
  cogs: number[];
}

export function prepare(message: Message<Payload>, settings: PostingSettings, facts?: Facts): Prepared<Payload> {
  const adapted = adapt(message, settings, facts);
  if (adapted.outcome !== 'ready') return adapted;
  const { alert, expiresAt } = adapted;
  const cap = rewritten(message, alert, '1.1');
  const zone = zoneAbbreviation(settings.timeZone, instantOf(alert.sent));
  const cogs = [...new Set(settings.cogs)].filter((id) => id !== settings.cogId);
  const ownCog: Change = {
    code: 'hazcollect.own-cog',
    message: `${settings.cogId} is our own COG, and is left out of cogs`,
  };
  return {
    outcome: 'ready',
    payload: { cap: cap.xml, timeZone: zone.abbreviation, cogs, serverMode: facts?.mode },
    changes: [
      ...adapted.changes,
      ...cap.changes,
      zone.change ?? [],
      settings.cogs.includes(settings.cogId) ? ownCog : [],
    ].flat(),
    details: {
      product: alert.info[0]?.event ?? '',
      expires: alert.info[0]?.expires ?? '',
      ...(facts && { serverMode: facts.mode }),
    },
    expiresAt,
    reachesPublic: (facts ? [facts.mode] : SERVER_MODES).some((mode) => whyNotDisseminated(alert, mode) === undefined),
  };
}

export function adapt(message: Message<Payload>, settings: PostingSettings, facts?: Omit<Facts, 'mode'>): Adaptation {
  const { alert } = message;
  const earlier = nwemsInForce(message, facts?.serverTime ?? message.now);
  // Anyone may answer an alert with an Error, as EAS stations do. Only its own sender's is a correction to broadcast.
  if (alert.msgType === 'Error' && earlier.some(({ sender }) => sender !== alert.sender))
    return {
      outcome: 'skipped',
      reason: "this Error is another sender's answer to the alert, not its sender's correction",
    };

  const followed = followEarlier(alert, earlier);
  if (followed.outcome !== 'ready') return followed;
  const { senderName, language, overflow, user } = settings;
  const adapted = adaptToNwem(followed.alert, {
    senderName,
    language,
    overflow,
    source: user,
    authority: facts?.authority,
  });
  return adapted.outcome === 'ready' ? { ...adapted, changes: [...followed.changes, ...adapted.changes] } : adapted;
}

/** As they were posted. Those of another status do not count: a test's words must not come out in an Actual Cancel. */
function nwemsInForce({ alert, earlier }: Message<Payload>, now: number): Alert[] {
  return uncancelled(earlier)
    .flatMap(({ payload, expiresAt }) => (payload && expiresAt > now ? alertIn(payload) : []))
    .filter(({ status }) => status === alert.status);
}
