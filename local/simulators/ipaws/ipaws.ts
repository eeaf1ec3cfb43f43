// The service itself, apart from SOAP: who may log on, which alerts are taken, and what is remembered of them.
import type { X509Certificate } from 'node:crypto';
import { CHANNELS, judgePost, type Channel, type ChannelStatus } from '../../../lib/adapters/ipaws/channels.ts';
import type { Logon } from '../../../lib/adapters/ipaws/request.ts';
import { namesCog, SENT_WINDOW } from '../../../lib/adapters/ipaws/service.ts';
import type { Finding } from '../../../lib/cap/finding.ts';
import { expiryOf } from '../../../lib/cap/lifetime.ts';
import type { Alert } from '../../../lib/cap/model.ts';
import { sameEventCodes, sameLocations } from '../../../lib/cap/named-values.ts';
import { identityOf, parseReferences } from '../../../lib/cap/references.ts';
import { lapseOf, signerOf } from '../../../lib/cap/signature/certificates.ts';
import { judgeEnveloped } from '../../../lib/cap/signature/enveloped.ts';
import { BrokenSignature, type Signer } from '../../../lib/cap/signature/report.ts';
import { instantOf, SECOND } from '../../../lib/cap/time.ts';
import { readAlert } from '../../../lib/channels/profiles.ts';
import { sameCodesOverlap } from '../../../lib/geo/same.ts';
import { disseminate } from './dissemination.ts';
import { Fault } from './fault.ts';
import { initialState, type State } from './state.ts';
import * as status from './statuses.ts';

export interface Post extends Logon {
  identifier: string;
  /** The signed alert, as canonical XML. */
  cap: string;
  /** Those that took it to the public. */
  channels: Channel[];
  disseminated: boolean;
  statuses: ChannelStatus[];
}

interface Kept {
  post: Post;
  expiresAt: number;
}

export class Ipaws {
  readonly state: State = initialState();
  private readonly byIdentity = new Map<string, Kept>();
  private readonly now: () => number;
  private readonly trusted: readonly X509Certificate[] | undefined;
  private readonly onPost: ((post: Post) => void) | undefined;

  constructor(now: () => number, trusted?: readonly X509Certificate[], onPost?: (post: Post) => void) {
    this.now = now;
    this.trusted = trusted;
    this.onPost = onPost;
  }

  get posts(): Post[] {
    return [...this.byIdentity.values()].map(({ post }) => post);
  }

  /** Throws a Fault unless the certificate that signed an envelope may act for the COG. */
  logOn(cogId: number, certificate: X509Certificate): void {
    const refusal = this.whyNotFor(cogId, signerOf(certificate, this.time()));
    if (refusal !== undefined) throw new Fault('wsse:FailedAuthentication', `the certificate ${refusal}`);
  }

  postCAP(cap: string, { cogId, user }: Logon): ChannelStatus[] {
    if (!this.state.enabled) throw new Fault('wsse:FailedAuthentication', `the COG ${cogId} is not enabled`);
    if (!this.isSignedBy(cogId, cap)) return [status.SIGNATURE_INVALID, status.MESSAGE_INVALID];

    const { alert, findings } = readAlert(cap);
    const faults = findings.filter(({ level }) => level !== 'warning');
    const refusals = alert && faults.length === 0 ? this.exchangeRefusals(alert, cogId) : faults.map(notCap);
    if (!alert || refusals.length > 0) return [status.SIGNATURE_VALID, ...refusals, status.MESSAGE_INVALID];
    const profileRefusals = this.profileRefusals(alert, cap, cogId);
    if (profileRefusals.length > 0) return [status.SIGNATURE_VALID, ...profileRefusals];

    const earlier = this.referencedBy(alert, cogId).flatMap((each) => each?.post.channels ?? []);
    const byChannel = disseminate({ alert, cap, earlier, failing: this.state.failChannels });
    const statuses = [status.EXCHANGE_ACK, status.SIGNATURE_VALID, status.IPAWS_ACK, ...byChannel];
    const { channels: results, disseminated } = judgePost(statuses);
    const channels = CHANNELS.filter((channel) => results[channel] === 'disseminated');
    const post = { identifier: alert.identifier, cogId, user, cap, channels, disseminated, statuses };
    this.byIdentity.set(`${cogId} ${identityOf(alert)}`, { post, expiresAt: expiryOf(alert) });
    this.onPost?.(post);
    return statuses;
  }

  private time(): number {
    return this.now() + this.state.clockSkewSeconds * SECOND;
  }

  private whyNotFor(cogId: number, signer: Signer): string | undefined {
    const isKnown = this.trusted?.some(({ fingerprint256 }) => fingerprint256 === signer.fingerprint) ?? true;
    if (!isKnown) return 'is not one that this service knows';
    return namesCog(signer.commonName, cogId) ? lapseOf(signer) : `does not name the COG ${cogId}`;
  }

  private isSignedBy(cogId: number, cap: string): boolean {
    try {
      const report = judgeEnveloped(cap, [], this.time());
      return report.intact && this.whyNotFor(cogId, report.signer) === undefined;
    } catch (fault) {
      if (fault instanceof BrokenSignature) return false;
      throw fault;
    }
  }

  private exchangeRefusals(alert: Alert, cogId: number): ChannelStatus[] {
    if (this.posts.some((post) => post.cogId === cogId && post.identifier === alert.identifier))
      return [status.DUPLICATE];
    const { eventCodes, geocodes } = this.state;
    const locations = alert.info.flatMap(({ area }) => area.flatMap(({ geocode }) => sameLocations(geocode)));
    return those(
      [endsOthers(alert) && alert.references === undefined, status.NO_REFERENCES],
      [this.referencedBy(alert, cogId).some((each) => each && each.expiresAt <= this.time()), status.REFERENCE_EXPIRED],
      [locations.some((code) => geocodes?.some((area) => contains(area, code)) === false), status.AREA_NOT_ALLOWED],
      [
        alert.info.flatMap(sameEventCodes).some((code) => eventCodes?.includes(code) === false),
        status.EVENT_NOT_ALLOWED,
      ],
    );
  }

  private profileRefusals(alert: Alert, cap: string, cogId: number): ChannelStatus[] {
    const faults = readAlert(cap, { profile: 'ipaws' }).findings.filter(({ level }) => level === 'error');
    return [
      ...those(
        [Math.abs(this.time() - instantOf(alert.sent)) > SENT_WINDOW, status.OUTSIDE_WINDOW],
        [this.referencedBy(alert, cogId).includes(undefined), status.REFERENCE_UNKNOWN],
      ),
      ...faults.map((fault) => status.againstProfile(worded(fault))),
    ];
  }

  /** What an Update or a Cancel ends, with a gap for each message that its COG never posted. */
  private referencedBy(alert: Alert, cogId: number): (Kept | undefined)[] {
    const references = endsOthers(alert) ? parseReferences(alert.references) : [];
    return references.map((reference) => this.byIdentity.get(`${cogId} ${identityOf(reference)}`));
  }
}

const endsOthers = ({ msgType }: Alert): boolean => msgType === 'Update' || msgType === 'Cancel';
const worded = ({ code, message }: Finding): string => `${code}: ${message}`;
const notCap = (fault: Finding): ChannelStatus =>
  fault.code === 'cap.circle' ? status.CIRCLE_INVALID : status.notCap(worded(fault));

function those(...checks: [applies: boolean, status: ChannelStatus][]): ChannelStatus[] {
  return checks.flatMap(([applies, each]) => (applies ? [each] : []));
}

/** Whether all of one SAME location lies in another. */
function contains(outer: string, inner: string): boolean {
  const breadth = (code: string): number => [/^0{6}$/, /000$/, /^0/].filter((wider) => wider.test(code)).length;
  return sameCodesOverlap(outer, inner) && breadth(outer) >= breadth(inner);
}
