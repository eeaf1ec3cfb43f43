// The CAP that the feeds link to, for those who have no key.
import type { Alert } from '../cap/model.ts';
import { formatReference } from '../cap/references.ts';
import { writeAlert } from '../cap/write.ts';
import { isBlocked } from '../channels/blocking.ts';
import type { Audience } from '../gateway/feeds/audience.ts';
import { carriedRecord } from '../gateway/feeds/page.ts';
import type { Gateway } from '../gateway/gateway.ts';
import type { AlertRecord } from '../store/records.ts';
import type { Reply } from './problem.ts';
import type { Call } from './route.ts';

export const THE_PUBLIC: Audience = { kind: 'public', isBlocked: ({ info }) => isBlocked(info, 'PUBLIC') };

const REWRITTEN = '<!-- The CAP 1.0 original holds a password, so it has been written anew as CAP 1.2, without it. -->';

/** Nothing for an alert that no feed carries, so that the reply does not tell whether it is stored. */
export async function publicCap({ gateway, event, parameters: { id = '' } }: Call): Promise<Reply | undefined> {
  const record = event.rawQueryString ? undefined : await carriedRecord(gateway, THE_PUBLIC, id);
  if (!record) return undefined;
  const { original, charset, alert, findings } = await gateway.store.contents.loadDocument(record.document);
  const hasPassword = findings.some(({ code }) => code === 'cap.password');
  const bytes = hasPassword ? await withoutPassword(gateway, record, alert) : original;
  const label = hasPassword || charset === undefined ? '' : `; charset=${charset}`;
  const headers = { 'content-type': `application/cap+xml${label}`, 'access-control-allow-origin': '*' };
  return { statusCode: 200, headers, body: bytes.toString('base64'), isBase64Encoded: true };
}

/** CAP 1.0 gives no time in a reference, and CAP 1.2 needs one, so it is taken from the message that was meant. */
async function withoutPassword({ store }: Gateway, record: AlertRecord, alert: Alert): Promise<Buffer> {
  const earlier = await Promise.all(record.references.map(({ id }) => store.alerts.read(id)));
  const resolved = earlier.flatMap((entry) => (entry ? formatReference(entry.record.summary) : []));
  const references = [...new Set([...resolved, ...(alert.references?.split(' ') ?? [])])].join(' ');
  return Buffer.from(writeAlert({ ...alert, references }).xml.replace('?>\n', `?>\n${REWRITTEN}\n`));
}
