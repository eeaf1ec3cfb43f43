// The alerts of a wrapper that somebody handed in, and what to tell them about the rest of it.
import { quote, Unreadable, warning, type Finding } from '../finding.ts';
import { faultOf, openWrapper, type WrappedAlert, type Wrapper } from './open.ts';
import { findSpans, lineCounter, type Span } from './outline.ts';
import type { Placement } from './place.ts';

export interface Unwrapped {
  bytes: Buffer;
  placement: Placement;
}

export interface Contents {
  kind: string;
  alerts: Unwrapped[];
  /** Errors of the wrapper itself. */
  faults: Finding[];
}

const notAnAlert = (line: number, message: string): Finding =>
  new Unreadable('cap.not-an-alert', line, message).finding;

/** Nothing if the document is no wrapper. Never throws for bad input. */
export function unwrap(bytes: Buffer, charset?: string): Contents | undefined {
  let wrapper: Wrapper | undefined;
  try {
    wrapper = openWrapper(bytes, charset);
  } catch (fault) {
    if (fault instanceof Unreadable) return { kind: 'a wrapper', alerts: [], faults: [fault.finding] };
    throw fault;
  }
  if (!wrapper) return undefined;
  const findingsFor = wrapperFindings(wrapper);
  const leftOut = wrapper.isFeed ? [] : wrapper.others.slice(0, 1).map(({ line }) => leftOutAt(line, wrapper));
  const alerts = wrapper.alerts.map((alert, index) => ({
    bytes: alert.bytes,
    placement: {
      at: { line: alert.line, keepsLines: alert.keepsLines },
      findings: [...findingsFor(alert), ...(index === 0 ? leftOut : [])],
    },
  }));
  const fault = faultOf(wrapper);
  return { kind: wrapper.kind, alerts, faults: fault ? [fault] : lacking(wrapper) };
}

/** The one alert of a wrapper, marked as cut out of it; or the errors that say why there is not just one. */
export function unwrapOne(bytes: Buffer, charset?: string): Unwrapped | Finding[] | undefined {
  const contents = unwrap(bytes, charset);
  if (!contents) return undefined;
  const { kind, alerts, faults } = contents;
  const [first, second] = alerts;
  if (second) {
    const advice = 'give each by itself; capgw send and capgw validate take them all';
    const message = `this is ${kind} with ${alerts.length} alerts in it, and only one is taken here; ${advice}`;
    return [...faults, notAnAlert(second.placement.at?.line ?? 1, message)];
  }
  if (!first || faults.length > 0) return faults;
  const { at, findings } = first.placement;
  const message = `the alert was cut out of ${kind}, which is not kept or passed on; lines are counted in the whole`;
  const note = { ...warning('wrapper.removed', '/', message), line: at?.line ?? 1 };
  return { bytes: first.bytes, placement: { at, findings: [note, ...findings] } };
}

function lacking({ kind, isFeed, alerts, others, root, text }: Wrapper): Finding[] {
  const [entry] = isFeed ? others : [];
  const entries = others.length === 1 ? '1 entry holds' : `${others.length} entries hold`;
  const advice = 'links are followed only by a source of type feed';
  if (alerts.length > 0) return entry ? [notAnAlert(entry.line, `${entries} no alert; ${advice}`)] : [];
  const message = `this is not a CAP alert but ${kind}, with no alert in it${entry ? `; ${advice}` : ''}`;
  return [notAnAlert(lineCounter(text)(root.start), message)];
}

function leftOutAt(line: number, { kind, others }: Wrapper): Finding {
  const message = `what is no alert is left out: ${others.length} of the parts of ${kind}, the first on this line`;
  return { ...warning('wrapper.other-content', '/', message), line };
}

/** For each alert, what its wrapper says or needs that would be lost with it. */
export function wrapperFindings({ root, text, repairs }: Wrapper): (alert: WrappedAlert) => Finding[] {
  const contentOf = (span: Span | undefined): string | undefined =>
    span && text.slice(span.contentStart, span.contentEnd).trim();
  const stated = contentOf(findSpans([root], ({ name }) => name === 'distributionStatus')[0]);
  return ({ bytes, line }) => {
    if (!stated) return repairs;
    const status = /<(?:\w+:)?status>\s*(\w+)/.exec(bytes.toString())?.[1];
    if (status === undefined || status.toLowerCase() === stated.toLowerCase()) return repairs;
    const message = `the envelope's distributionStatus is ${quote(stated)}, but the alert's status, which decides, is ${status}`;
    return [...repairs, { ...warning('wrapper.status', '/alert/status', message), line }];
  };
}
