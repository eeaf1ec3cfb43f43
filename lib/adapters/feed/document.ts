// The alerts in a document that a feed's server gave, or what it is instead.
import { quote, Unreadable } from '../../cap/finding.ts';
import { openWrapper, type WrappedAlert, type Wrapper } from '../../cap/wrapper/open.ts';
import { markupOf, rootNameOf, startsAsAlert } from '../../cap/wrapper/root.ts';
import { wrapperFindings } from '../../cap/wrapper/unwrap.ts';
import type { Loaded } from '../../gateway/source.ts';
import { IPAWS } from '../ipaws/service.ts';
import type { Reply } from './client.ts';

const IPAWS_FEED = 'http://gov.fema.ipaws.services/feed';

export const isAlert = (bytes: Buffer): boolean =>
  startsAsAlert(bytes) || rootNameOf(markupOf(bytes, 65_536)) === 'alert';

export function loader(wrapper: Wrapper): (alert: WrappedAlert) => Loaded {
  const findingsFor = wrapperFindings(wrapper);
  const system = wrapper.namespace === IPAWS_FEED ? IPAWS : undefined;
  // The feed is not kept, so its lines would mean nothing.
  return (alert) => ({
    bytes: alert.bytes,
    system,
    findings: findingsFor(alert).map((each) => ({ ...each, line: 1 })),
  });
}

/** Throws for what is no alert at all, or half of one, since a server in trouble gives such things with 200. */
export function alertsIn({ bytes, charset }: Reply): Loaded[] {
  if (isAlert(bytes)) {
    if (/<\/([^\s<>]+:)?alert\s*>/.test(markupOf(bytes))) return [{ bytes, charset }];
    throw new Error('its link gives an alert that is cut short');
  }
  try {
    const wrapper = openWrapper(bytes, charset);
    if (!wrapper) throw new Error(`its link gives no alert, but ${describe(bytes)}`);
    // What is no alert is refused, and so set aside, as it would be on a page.
    const rest = [...wrapper.others.map((other) => other.bytes), ...wrapper.remnants].map((each) => ({ bytes: each }));
    if (wrapper.isWhole && wrapper.alerts.length > 0) return [...wrapper.alerts.map(loader(wrapper)), ...rest];
    throw new Error(`its link gives ${wrapper.kind} ${wrapper.isWhole ? 'with no alert in it' : 'that is cut short'}`);
  } catch (fault) {
    throw fault instanceof Unreadable ? new Error(`its link gives what cannot be read: ${fault.message}`) : fault;
  }
}

/** Quotes no text, since an error page may repeat the request. */
export function describe(bytes: Buffer): string {
  const head = markupOf(bytes, 65_536).trim();
  const root = rootNameOf(head);
  if (root?.toLowerCase() === 'html' || /^<!doctype html/i.test(head)) return 'a web page';
  if (root !== undefined) return `a document whose root is ${quote(root)}`;
  if (/<!DOCTYPE[^>[]*\[/.test(head)) return 'XML with a DOCTYPE of its own, which is refused';
  if (head === '') return 'an empty reply';
  return /^[{[]/.test(head) ? 'JSON' : 'something that is not XML';
}
