// What a payload holds, read as its destination declares.
import { FindingList } from '../../lib/cap/finding.ts';
import type { Alert, CapVersion } from '../../lib/cap/model.ts';
import { NAMESPACES } from '../../lib/cap/schema.ts';
import { readStructure } from '../../lib/cap/structure.ts';
import { writeAlert } from '../../lib/cap/write.ts';
import { parseXml } from '../../lib/cap/xml.ts';
import { nwemText } from '../../lib/channels/nwem/product.ts';
import type { WeaText } from '../../lib/channels/wea/texts.ts';
import type { Capabilities } from '../api/shapes.ts';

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

type Fields = Contents & { timeZone?: string };

/** `view` is missing where the destination is no longer configured. Then only the exact payload can be shown. */
export function contentsOf(payload: unknown, view: Capabilities['payloadView'] | undefined): Contents {
  if (typeof payload === 'string') return { cap: payload };
  if (!payload || !view) return {};
  const fields = (view.under === undefined ? payload : Reflect.get(payload, view.under)) as Fields | undefined;
  if (!fields) return {};
  const { cap, header, text, handling, texts, cogs, timeZone } = fields;
  switch (view.form) {
    case 'CAP':
      return { cap };
    case 'EAS':
      return { cap, header, text, onlyEnds: cap === undefined && header === undefined };
    case 'WEA':
      return { cap, handling, texts, onlyEnds: cap === undefined && texts === undefined };
    case 'NWEM':
      return { cap, cogs, nwem: cap && nwemText(readSent(cap).alert, { timeZone }) };
  }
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
