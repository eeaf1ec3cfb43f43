// What a destination's payload holds, whichever kind of destination it is for.
import { FindingList } from '../../lib/cap/finding.ts';
import type { Alert, CapVersion } from '../../lib/cap/model.ts';
import { NAMESPACES } from '../../lib/cap/schema.ts';
import { readStructure } from '../../lib/cap/structure.ts';
import { writeAlert } from '../../lib/cap/write.ts';
import { parseXml } from '../../lib/cap/xml.ts';
import { nwemText } from '../../lib/channels/nwem/product.ts';
import type { WeaText } from '../../lib/channels/wea/texts.ts';

export interface Contents {
  cap?: string | undefined;
  nwem?: string | undefined;
  cogs?: number[] | undefined;
  header?: string | undefined;
  text?: string | undefined;
  handling?: string | undefined;
  texts?: WeaText[] | undefined;
  /** It only ends earlier messages, and has no words of its own. */
  onlyEnds?: boolean | undefined;
}

type Payload =
  string | (Contents & { type?: string; data?: Contents; detail?: Contents; timeZone?: string }) | null | undefined;

export function contentsOf(unknown: unknown): Contents {
  const payload = unknown as Payload;
  if (typeof payload === 'string') return { cap: payload };
  if (!payload) return {};
  const { cap, cogs, timeZone, data, detail, type = '' } = payload;
  if (cap !== undefined && cogs) return { cap, cogs, nwem: nwemText(readSent(cap).alert, { timeZone }) };
  return { cap: cap ?? detail?.cap, ...data, onlyEnds: /^(eas|wea)\.cancel$/.test(type) };
}

/** For CAP that the gateway has sent, which is valid. */
function readSent(cap: string): { alert: Alert; version: CapVersion } {
  const root = parseXml(cap);
  const version = (['1.0', '1.1'] as const).find((each) => NAMESPACES[each] === root.namespace) ?? '1.2';
  return { alert: readStructure(root, version, new FindingList()) as unknown as Alert, version };
}

/** Both in one layout, so that a comparison shows only what differs in meaning. */
export function laidOutAlike(received: Alert, sentCap: string): [before: string, after: string] {
  const { alert, version } = readSent(sentCap);
  return [writeAlert(received).xml, writeAlert(alert, version === '1.1' ? version : '1.2').xml];
}
