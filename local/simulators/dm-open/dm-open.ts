// The service's behaviour, apart from SOAP and HTTP: what the HazCollect interface instructions say, bugs included.
import type { AuxDataRow } from '../../../lib/adapters/dm-open/service.ts';
import { quote } from '../../../lib/cap/finding.ts';
import type { Alert } from '../../../lib/cap/model.ts';
import { instantOf, SECOND } from '../../../lib/cap/time.ts';
import { whyNotDisseminated } from '../../../lib/channels/nwem/dissemination.ts';
import { nwemText } from '../../../lib/channels/nwem/product.ts';
import { areasIn } from './areas.ts';
import { Fault } from './fault.ts';
import { checkAreas, checkReferences, checkTimeZone, readNwem } from './hazcollect.ts';
import { initialState, OUR_COG } from './state.ts';

/** A postNWEM that was taken. */
export interface Post {
  /** The alert, as a CAP 1.1 document. */
  cap: string;
  timeZone: string;
  /** The ids of the COGs that it was also posted to. */
  cogs: number[];
  disseminated: boolean;
  /** The text product, whether or not it was disseminated. */
  text: string;
}

export class DmOpen {
  readonly state = initialState();
  /** Oldest first. */
  readonly posts: Post[] = [];
  private readonly nwems: Alert[] = [];
  /** Ours and other COGs', oldest first, by sender and identifier. */
  private readonly stored = new Map<string, { alert: Alert; postedAt: number }>();
  private readonly now: () => number;
  private readonly onPost: ((post: Post) => void) | undefined;

  constructor(now: () => number, onPost: ((post: Post) => void) | undefined) {
    this.now = now;
    this.onPost = onPost;
  }

  time(): number {
    return Math.round(this.now() + this.state.clockSkewSeconds * SECOND);
  }

  isAuthorized(cogId: string): boolean {
    return cogId === String(OUR_COG.id) && this.state.authorized;
  }

  areasOf(cogId: string): AuxDataRow[] {
    return cogId === String(OUR_COG.id) ? areasIn(this.state.states) : [];
  }

  post(cap: string, timeZone: string, cogs: number[]): void {
    if (!this.state.authorized) throw new Fault(`COG ${OUR_COG.id} is not authorized to post NWEMs`);
    if (cogs.includes(OUR_COG.id)) throw new Fault(`COG ${OUR_COG.id} cannot post to its own COG`);
    checkTimeZone(timeZone);
    const alert = readNwem(cap);
    // First, so that a repeat is called a duplicate even after what it references has expired.
    this.refuseDuplicate(alert);
    checkAreas(alert, areasIn(this.state.states));
    checkReferences(alert, this.nwems, this.time());

    const disseminated = whyNotDisseminated(alert, this.state.mode) === undefined;
    const post = { cap, timeZone, cogs, disseminated, text: nwemText(alert, { timeZone }) };
    this.receive(alert);
    this.nwems.push(alert);
    this.posts.push(post);
    this.onPost?.(post);
  }

  /** Stores any alert, NWEM or not, for our COG to read. */
  receive(alert: Alert): void {
    this.refuseDuplicate(alert);
    this.stored.set(keyOf(alert), { alert, postedAt: this.time() });
  }

  /** The key is cut at every colon, so a sender or an identifier that has one is never found. */
  getAlert(senderIdentifier: string): Alert | undefined {
    const [sender = '', identifier = '', ...rest] = senderIdentifier.split(':');
    return rest.length > 0 ? undefined : this.stored.get(keyOf({ sender, identifier }))?.alert;
  }

  postedAfter(since: number): Alert[] {
    return this.newestFirst(since, ({ postedAt }) => postedAt);
  }

  sentAfter(since: number): Alert[] {
    return this.newestFirst(since, ({ alert }) => instantOf(alert.sent));
  }

  private newestFirst(since: number, timeOf: (entry: { alert: Alert; postedAt: number }) => number): Alert[] {
    const later = [...this.stored.values()].filter((entry) => timeOf(entry) > since).reverse();
    return later.sort((a, b) => timeOf(b) - timeOf(a)).map(({ alert }) => alert);
  }

  /** Unlike CAP, DM-OPEN takes no account of `sent`. */
  private refuseDuplicate(alert: Alert): void {
    if (!this.stored.has(keyOf(alert))) return;
    throw new Fault(`Duplicate alert: ${quote(alert.sender)} has already posted ${quote(alert.identifier)}`);
  }
}

/** CAP allows a comma in neither. */
const keyOf = ({ sender, identifier }: Pick<Alert, 'sender' | 'identifier'>): string => `${sender},${identifier}`;
