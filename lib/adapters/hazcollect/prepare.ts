// What is posted to HazCollect. Pure.
import { nameSome, quote, type Change } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { valuesNamed } from '../../cap/named-values.ts';
import { instantOf } from '../../cap/time.ts';
import { adaptToNwem, type Adaptation, type AuthorisedArea, type NwemOptions } from '../../channels/nwem/adapt.ts';
import { SERVER_MODES, whyNotDisseminated, type ServerMode } from '../../channels/nwem/dissemination.ts';
import { followEarlier } from '../../channels/nwem/follow.ts';
import { zoneAbbreviation } from '../../channels/nwem/zone.ts';
import type { Message, Prepared } from '../../gateway/destination.ts';
import { alertIn, rewritten, uncancelled } from '../forwarding.ts';

const COG_PARAMETER = 'DM-OPEN-COG';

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
  const { cogs, changes: leftOut } = cogsFor(message.alert, settings);
  return {
    outcome: 'ready',
    payload: { cap: cap.xml, timeZone: zone.abbreviation, cogs, serverMode: facts?.mode },
    changes: [...adapted.changes, ...cap.changes, ...(zone.change ? [zone.change] : []), ...leftOut],
    details: {
      product: alert.info[0]?.event ?? '',
      expires: alert.info[0]?.expires ?? '',
      ...(facts && { serverMode: facts.mode }),
    },
    expiresAt,
    reachesPublic: (facts ? [facts.mode] : SERVER_MODES).some((mode) => whyNotDisseminated(alert, mode) === undefined),
  };
}

/** The destination's, and those that the alert asks for. */
function cogsFor({ info }: Alert, settings: PostingSettings): { cogs: number[]; changes: Change[] } {
  const asked = info.flatMap(({ parameter }) => valuesNamed(parameter, COG_PARAMETER));
  const isId = (text: string): boolean => /^[1-9]\d{0,14}$/.test(text);
  const cogs = new Set([...settings.cogs, ...asked.filter(isId).map(Number)]);
  const changes: Change[] = [];
  if (cogs.delete(settings.cogId))
    changes.push({ code: 'hazcollect.own-cog', message: `${settings.cogId} is our own COG, and is left out of cogs` });
  const odd = asked.filter((text) => !isId(text)).map(quote);
  if (odd.length > 0)
    changes.push({
      code: 'hazcollect.cog-unusable',
      message: `${COG_PARAMETER} ${nameSome(odd, 10)} is no COG's id, and is ignored`,
    });
  return { cogs: [...cogs], changes };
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
function nwemsInForce(message: Message<Payload>, now: number): Alert[] {
  const { alert } = message;
  // A correction of what has since been replaced would be the public's last word, and wrong.
  return uncancelled(message)
    .filter(({ hasEnded }) => !(hasEnded && alert.msgType === 'Error'))
    .flatMap(({ payload, expiresAt }) => (payload && expiresAt > now ? alertIn(payload) : []))
    .filter(({ status }) => status === alert.status);
}
