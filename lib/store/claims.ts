import { randomUUID } from 'node:crypto';
import { ttlOf } from './items.ts';
import { sha256, type Key } from './keys.ts';
import type { Table } from './table.ts';

/** Which alert has the right to something that a destination takes only once, such as an EAS header. */
export interface Claim {
  alertId: string;
  /** A hash of what that alert says, to tell a repeat from a different message. */
  digest: string;
  keepUntil?: number | undefined;
  revision: string;
}

const keyOf = (destination: string, subject: string): Key => ({
  pk: `claim#${destination}#${sha256(subject)}`,
  sk: 'claim',
});

export class Claims {
  private readonly table: Table;

  constructor(table: Table) {
    this.table = table;
  }

  async read(destination: string, subject: string): Promise<Claim | undefined> {
    return (await this.table.get(keyOf(destination, subject))) as Claim | undefined;
  }

  /** False if the claim is no longer `previous`, or, with none given, if there is one. */
  take(destination: string, subject: string, claim: Omit<Claim, 'revision'>, previous?: Claim): Promise<boolean> {
    const revision = randomUUID();
    return this.table.put(
      { ...keyOf(destination, subject), ...claim, ...ttlOf(claim.keepUntil), revision },
      {
        when: `${previous ? '#revision = :old' : 'attribute_not_exists(#pk)'} OR #revision = :new`,
        values: { old: previous?.revision, new: revision },
      },
    );
  }
}
