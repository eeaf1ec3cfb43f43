// Which messages an arriving alert references, and which of them its origin may speak for.
import { quote, warning, type Remark } from '../../cap/finding.ts';
import type { Alert, CapVersion } from '../../cap/model.ts';
import { followsOthers, referenceEntries, referencesOf } from '../../cap/references.ts';
import { alertIdOf } from '../../store/keys.ts';
import type { AlertRecord, Origin } from '../../store/records.ts';
import { supersedes } from '../message-types.ts';
import { isAllowedSender } from '../routing/filter.ts';
import type { Gateway } from '../gateway.ts';

export async function resolveReferences(
  gateway: Gateway,
  { origin, senders }: { origin: Origin; senders: readonly string[] },
  alert: Alert,
  version: CapVersion,
): Promise<{ references: AlertRecord['references']; remarks: Remark[] }> {
  const remarks: Remark[] = [];
  const remark = (code: string, message: string): number => remarks.push(warning(code, '/alert/references', message));
  if (!followsOthers(alert)) return { references: [], remarks };
  if (alert.status === 'Draft') {
    remark('chain.not-linked', 'a Draft supersedes nothing');
    return { references: [], remarks };
  }

  const ownId = alertIdOf(alert);
  const named = referencesOf(alert).map((reference) => ({ id: alertIdOf(reference), sender: reference.sender }));
  // CAP 1.0 writes identifier/sender, with no time, so it can only mean the latest such message that is here.
  for (const entry of version === '1.0'
    ? referenceEntries(alert.references).filter((each) => !each.includes(','))
    : []) {
    const found = await findWithoutTime(gateway, entry, ownId);
    if (found) named.push(found);
    else remark('chain.not-linked', `${quote(entry)} is not here, and with no time it cannot be linked later`);
  }

  const maySpeakFor = (sender: string): boolean =>
    origin.kind === 'client'
      ? isAllowedSender(senders, sender)
      : origin.authoritative === true || sender === alert.sender;
  const references = named.flatMap(({ id, sender }) => {
    const authorised = maySpeakFor(sender);
    if (authorised || !supersedes(alert)) return id === ownId ? [] : [{ id, authorised }];
    remark(
      'chain.not-linked',
      `${id} is not superseded: ${origin.name} may not speak for its sender, ${quote(sender)}`,
    );
    return [];
  });
  return { references, remarks };
}

async function findWithoutTime(
  { store }: Gateway,
  entry: string,
  ownId: string,
): Promise<{ id: string; sender: string } | undefined> {
  // Either part may hold slashes of its own.
  for (const slash of new Set([entry.indexOf('/'), entry.lastIndexOf('/')])) {
    const name = { identifier: entry.slice(0, slash), sender: entry.slice(slash + 1) };
    const id = (await store.alerts.namesakes(name)).find((each) => each !== ownId);
    if (id !== undefined) return { id, sender: name.sender };
  }
  return undefined;
}
