// What the feeds carry at one moment. The lists and the links that need no key both ask here, so they agree.
import type { Alert } from '../../cap/model.ts';
import { CANCEL_LISTED_FOR } from '../../store/alerts.ts';
import type { AlertRecord, Entry } from '../../store/records.ts';
import type { Store } from '../../store/store.ts';
import { ancestorsOf, descendantsOf } from '../chain/walk.ts';
import type { Filter } from '../match.ts';
import { policyOf, supersedes } from '../message-types.ts';
import { isForFeeds, isHeldOrDiscarded, lacksApproval, type Audience } from './audience.ts';
import { passes, type Passed } from '../routing/filter.ts';
import type { Gateway } from '../gateway.ts';

/** How long a Cancel is listed at least, and how long after its expiry a message can still be a link in a chain. */
export const RECENT = CANCEL_LISTED_FOR;

export class FeedView {
  readonly now: number;
  private readonly gateway: Gateway;
  private readonly audience: Audience;
  private readonly store: Store;
  private readonly alerts = new WeakMap<Entry, Promise<Alert>>();

  constructor(gateway: Gateway, audience: Audience) {
    this.now = gateway.now();
    this.gateway = gateway;
    this.audience = audience;
    this.store = readingOnce(gateway.store);
  }

  read(id: string): Promise<Entry | undefined> {
    return this.store.alerts.read(id);
  }

  alertOf(entry: Entry): Promise<Alert> {
    const alert =
      this.alerts.get(entry) ??
      this.store.contents.loadDocument(entry.record.document).then((document) => document.alert);
    this.alerts.set(entry, alert);
    return alert;
  }

  /** A warning in force, or a Cancel that is still news. */
  async isCurrent(entry: Entry): Promise<boolean> {
    const { ended, expiresAt } = entry.record;
    if (!isForFeeds(entry)) return false;
    if (policyOf(entry.record).isCancel) return (await this.isFreshCancel(entry)) && this.mayShow(entry);
    if (expiresAt <= this.now || ended?.state === 'cancelled') return false;
    return (!ended || (await this.standsFor(entry, ended.by))) && this.mayShow(entry);
  }

  /** An earlier message of a current one's chain. A relay that missed it could not tell what the current one ends. */
  async isLink(entry: Entry): Promise<boolean> {
    if (!entry.record.ended || !this.isRecent(entry.record) || !(await this.mayShow(entry))) return false;
    return someOf(await this.successorsOf(entry), (successor) => this.isCurrent(successor));
  }

  /** As at a destination, a successor goes wherever an ancestor matched. */
  async match(entry: Entry, filter: Filter): Promise<Passed | undefined> {
    const matchOf = async (each: Entry): Promise<Passed | undefined> =>
      passes({ match: filter, isChannel: false }, await this.alertOf(each), each.record.origin);
    const own = await matchOf(entry);
    if (own) return own;
    for (const ancestor of await this.ancestorsOf(entry)) {
      const inherited = (await this.mayHaveBeenShown(ancestor)) ? await matchOf(ancestor) : undefined;
      if (inherited) return inherited;
    }
    return undefined;
  }

  /** An unrouted message may yet be held, or be ended by a successor that arrived first. A plain Alert shows both at once. */
  private async isListed(entry: Entry): Promise<boolean> {
    const { routed, references, ended, polledCopy } = entry.record;
    if (!isForFeeds(entry)) return false;
    if (routed || references.length > 0 || polledCopy) return routed;
    return ended !== undefined || (await this.successorsOf(entry)).length === 0;
  }

  private isRecent({ expiresAt }: AlertRecord): boolean {
    return expiresAt > this.now - RECENT;
  }

  /** A Cancel matters for as long as the warning that it ends would have lasted, whatever its own `expires` says. */
  private async isFreshCancel(entry: Entry): Promise<boolean> {
    const { id, receivedAt } = entry.record;
    const isNew = receivedAt > this.now - RECENT;
    if (isNew && this.isRecent(entry.record)) return true;
    return (await this.ancestorsOf(entry)).some(
      ({ record }) => record.ended?.by === id && (isNew ? this.isRecent(record) : record.expiresAt > this.now),
    );
  }

  /** While every successor is kept from the public, the warning that the public has must not vanish. */
  private async standsFor(entry: Entry, successorId: string): Promise<boolean> {
    if (this.audience.kind === 'clients') return false;
    const successor = await this.read(successorId);
    if (successor && (await this.mayShow(successor))) return false;
    return !(await someOf(await this.successorsOf(entry), (each) => this.mayShow(each)));
  }

  private async mayShow(entry: Entry): Promise<boolean> {
    if (!(await this.isListed(entry))) return false;
    if (this.audience.kind === 'clients') return true;
    // Show a Cancel if, and only if, the public may have seen its warning. Otherwise it would reveal that warning.
    const ancestors = policyOf(entry.record).isCancel ? await this.ancestorsOf(entry) : [];
    if (ancestors.length > 0) return someOf(ancestors, (each) => this.mayHaveBeenShown(each));
    return !isHeldOrDiscarded(entry) && this.mayHaveBeenShown(entry);
  }

  private async mayHaveBeenShown(entry: Entry): Promise<boolean> {
    if (!(await this.isListed(entry))) return false;
    if (this.audience.kind === 'clients') return true;
    return !lacksApproval(this.gateway, entry) && !this.audience.isBlocked(await this.alertOf(entry));
  }

  private async ancestorsOf({ record }: Entry): Promise<Entry[]> {
    return (await ancestorsOf(this.store, record)).entries;
  }

  /** Newest first, since the current one is most likely the last. */
  private async successorsOf(entry: Entry): Promise<Entry[]> {
    return (await descendantsOf(this.store, entry)).filter(({ record }) => supersedes(record)).reverse();
  }
}

async function someOf(entries: readonly Entry[], test: (entry: Entry) => Promise<boolean>): Promise<boolean> {
  for (const entry of entries) if (await test(entry)) return true;
  return false;
}

/** The messages of one chain all walk the same entries. */
function readingOnce(store: Store): Store {
  const entries = new Map<string, Promise<Entry | undefined>>();
  const alerts = Object.create(store.alerts) as Store['alerts'];
  alerts.read = (id) => {
    const entry = entries.get(id) ?? store.alerts.read(id);
    entries.set(id, entry);
    return entry;
  };
  return { ...store, alerts };
}
