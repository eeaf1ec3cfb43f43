// The steps before a post: ping, isCogAuthorized, getNWEMAuxData and getHCSMode.
import { MINUTE } from '../../cap/time.ts';
import type { AuthorisedArea } from '../../channels/nwem/adapt.ts';
import type { Probe } from '../../gateway/checkup.ts';
import type { Attempt, Message, Surveyed } from '../../gateway/destination.ts';
import type { Login } from '../dm-open/login.ts';
import type { AuxDataRow } from '../dm-open/service.ts';
import { retryAfter } from '../soap/retry.ts';
import { adapt, type Facts, type Payload, type PostingSettings } from './prepare.ts';

/** The NWS grants authority by hand, so it changes slowly. */
const AUTHORITY_KEPT_FOR = 10 * MINUTE;

export class Surveyor {
  private readonly login: Login;
  private readonly settings: PostingSettings;
  private kept: { authority: AuthorisedArea[]; until: number } | undefined;

  constructor(login: Login, settings: PostingSettings) {
    this.login = login;
    this.settings = settings;
  }

  async survey(message: Message<Payload>, attempt: Attempt): Promise<Surveyed<Facts>> {
    const { now, signal } = attempt;
    try {
      const client = await this.login.client();
      await client.ping(signal);
      const serverTime = message.earlier.length > 0 ? await client.getServerTime(signal) : undefined;
      const kept = this.kept && this.kept.until > now ? this.kept.authority : undefined;
      const authority = kept && this.covers(kept, message, serverTime) ? kept : await this.readAuthority(attempt);
      if (!authority)
        return { outcome: 'rejected', reason: `the NWS has not authorised COG ${this.settings.cogId} to post NWEMs` };
      // Last, and never from memory: it decides whether the public is reached.
      return { outcome: 'surveyed', facts: { authority, serverTime, mode: await client.getHCSMode(signal) } };
    } catch (fault) {
      return retryAfter(fault, now);
    }
  }

  /** After a refusal: whether it may have been for an authority that we remembered, and that has since been changed. */
  async wasOutOfDate(attempt: Attempt, used: readonly string[]): Promise<boolean> {
    const authority = await this.readAuthority(attempt);
    return used.some((code) => !authority?.some((area) => area.code === code));
  }

  /** No place is left out of a warning on the strength of what we remember. */
  private covers(authority: AuthorisedArea[], message: Message<Payload>, serverTime: number | undefined): boolean {
    const adapted = adapt(message, this.settings, { authority, serverTime });
    return adapted.outcome === 'ready' && adapted.changes.every(({ code }) => code !== 'nwem.areas-unauthorised');
  }

  /** Nothing if the COG is not authorised at all. */
  async readAuthority({ now, signal }: Probe): Promise<AuthorisedArea[] | undefined> {
    const client = await this.login.client();
    const isAuthorised = await client.isCogAuthorized(signal);
    const authority = isAuthorised ? (await client.getNWEMAuxData(signal)).flatMap(areasIn) : undefined;
    this.kept = authority && { authority, until: now + AUTHORITY_KEPT_FOR };
    return authority;
  }
}

/** The real rows' form is not known, so a code is taken with or without its state's part. */
function areasIn(row: AuxDataRow): AuthorisedArea[] {
  const { countyFipsCd, countyName = '', zoneCd, zoneName = '', stateCd: state = '', stateFips = '' } = row;
  const areas: AuthorisedArea[] = [];
  if (countyFipsCd !== undefined) {
    const code = countyFipsCd.length <= 3 ? stateFips + countyFipsCd.padStart(3, '0') : countyFipsCd;
    areas.push({ geoType: 'county', code: code.padStart(5, '0'), name: countyName, state });
  }
  if (zoneCd !== undefined) {
    const code = /^\d+$/.test(zoneCd) ? `${state}Z${zoneCd.padStart(3, '0')}` : zoneCd;
    areas.push({ geoType: 'zone', code, name: zoneName, state });
  }
  return areas;
}
