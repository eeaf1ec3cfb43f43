// dynalite writes an item's index rows and then the item, one by one, so a kill can leave rows missing or left over.
// The items are the truth. This works on dynalite's files directly, since its API cannot remove a left-over row.
import { getIndexActions } from 'dynalite/db/index.js';
import { Level } from 'level';

interface Described {
  TableStatus: string;
  GlobalSecondaryIndexes: { IndexStatus: string }[];
}

const startingWith = (prefix: string): { gte: string; lt: string } => ({ gte: prefix, lt: `${prefix}\uffff` });

/** Makes every index agree with the items, and gives the number of rows that it put right. dynalite must be stopped. */
export async function mendIndexes(folder: string, tableName: string): Promise<number> {
  const db = new Level(folder);
  try {
    const description = (await db.get(`table~${tableName}`)) as string | undefined;
    if (description === undefined) return 0;
    const table = JSON.parse(description) as Described;
    const indexes = `index-global~${tableName}~`;

    const wanted = new Map<string, string>();
    for await (const item of db.values(startingWith(`item-${tableName}~`))) {
      for (const row of getIndexActions(table.GlobalSecondaryIndexes, null, JSON.parse(item), table).puts) {
        wanted.set(`${indexes}${row.index}~${row.key}`, JSON.stringify(row.item));
      }
    }
    const batch = db.batch();
    for await (const [key, row] of db.iterator(startingWith(indexes))) {
      if (!wanted.has(key)) batch.del(key);
      else if (wanted.get(key) === row) wanted.delete(key);
    }
    for (const [key, row] of wanted) batch.put(key, row);
    const mended = batch.length;

    // A kill during the very first start leaves the table "being created" for good.
    for (const index of table.GlobalSecondaryIndexes) index.IndexStatus = 'ACTIVE';
    await batch.put(`table~${tableName}`, JSON.stringify({ ...table, TableStatus: 'ACTIVE' })).write({ sync: true });
    return mended;
  } finally {
    await db.close();
  }
}
