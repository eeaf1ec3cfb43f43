import type { Shape } from '../lib/api/shapes.ts';
import type { OperatorAction } from '../lib/store/delivery-record.ts';
import { tallyLine } from './poll.ts';
import { alertPath, call, type Remote } from './remote.ts';
import { changeLine, columns, EXIT, print, printJson, worstOf, type Exit } from './terminal.ts';

export interface StatusOptions extends Remote {
  json?: boolean;
}

const LISTED = 10;

export async function status(id: string | undefined, options: StatusOptions): Promise<Exit> {
  if (id !== undefined) {
    const alert = await call<'AlertDetail'>(options, 'GET', alertPath(id));
    if (options.json) printJson(alert, 2);
    else print(...alertLines(alert));
    return EXIT.ok;
  }
  const [{ destinations }, { sources }, needing, latest] = await Promise.all([
    call<'DestinationList'>(options, 'GET', '/v1/destinations'),
    call<'SourceList'>(options, 'GET', '/v1/sources'),
    call<'AlertList'>(options, 'GET', '/v1/alerts?needsPerson=true'),
    call<'AlertList'>(options, 'GET', `/v1/alerts?limit=${LISTED}`),
  ]);
  if (options.json) {
    printJson({ destinations, sources, needsPerson: needing.alerts, alerts: latest.alerts }, 2);
    return EXIT.ok;
  }
  print(
    ...needsPersonLines(needing, sources),
    ...section(
      'Destinations',
      destinations.map(({ name, type, mode, health, backlog, held, check, lastError = '' }) => [
        name,
        type,
        mode,
        health,
        `${backlog} pending`,
        `${held} held`,
        check ? `checked ${check.at}` : 'not checked yet',
        health === 'failing' ? lastError : '',
      ]),
    ),
    ...noticeLines(destinations),
    ...sourceLines(sources),
    ...section(
      'Latest alerts',
      latest.alerts.map((alert) => [
        alert.id,
        alert.state,
        `${alert.status} ${alert.msgType}`,
        alert.event ?? '',
        alert.deliveries.map((each) => `${each.destination} ${stateWords(each)}`).join(', '),
      ]),
    ),
  );
  return EXIT.ok;
}

export async function act(action: OperatorAction, id: string, destination: string, remote: Remote): Promise<Exit> {
  const path = `${alertPath(id)}/deliveries/${encodeURIComponent(destination)}/${action}`;
  print(...deliveryLines([await call<'Delivery'>(remote, 'POST', path)]));
  return EXIT.ok;
}

export async function markSeen(source: string, ids: readonly string[], remote: Remote): Promise<Exit> {
  return worstOf(ids, async (id) => {
    const path = `/v1/sources/${encodeURIComponent(source)}/set-aside/${encodeURIComponent(id)}/seen`;
    const document = await call<'SetAside'>(remote, 'POST', path);
    print(`${document.label}: ${seenWords(document)}`);
    return EXIT.ok;
  });
}

const seenWords = ({ seen }: Shape<'SetAside'>): string => (seen ? `seen by ${seen.by}, ${seen.at}` : 'not seen yet');

function needsPersonLines({ alerts, next }: Shape<'AlertList'>, sources: readonly Shape<'Source'>[]): string[] {
  const deliveries = alerts.flatMap((alert) =>
    alert.deliveries
      .filter((each) => each.needsPerson)
      .map(({ destination, state, reason = '' }) => [alert.id, destination, state, reason]),
  );
  const documents = sources.flatMap(({ name, setAside }) =>
    setAside.filter(({ seen }) => !seen).map(({ id, label, detail }) => [id, name, 'set aside', `${label}: ${detail}`]),
  );
  const hasMore = next !== null || sources.some(({ moreUnseen }) => moreUnseen);
  return section(`Needs a person${hasMore ? ' (the newest)' : ''}`, [...deliveries, ...documents]);
}

function section(title: string, rows: string[][]): string[] {
  return [title, ...(rows.length > 0 ? columns(rows, '  ') : ['  none']), ''];
}

/** What the checks found, less the one problem that a failing destination's own line shows as its last error. */
function noticeLines(destinations: Shape<'DestinationList'>['destinations']): string[] {
  const rows = destinations.flatMap(({ name, check, health, lastErrorAt }) => {
    const results = check?.results ?? [];
    const failsByCheck = health === 'failing' && lastErrorAt === check?.at;
    const shown = failsByCheck ? results.find(({ level }) => level === 'problem') : undefined;
    return results
      .filter((result) => result.level !== 'ok' && result !== shown)
      .map(({ level, message }) => [name, level === 'problem' ? `problem: ${message}` : message]);
  });
  return rows.length > 0 ? section('Notices', rows) : [];
}

function sourceLines(sources: readonly Shape<'Source'>[]): string[] {
  if (sources.length === 0) return [];
  const rows = sources.map(({ name, type, health, backlog, backfill, lastError = '' }) => [
    name,
    type,
    health,
    `${backlog} waiting`,
    backfill && backfill.finishedAt === undefined ? `backfill so far: ${tallyLine(backfill)}` : '',
    health === 'failing' ? lastError : '',
  ]);
  const setAside = sources.flatMap(({ name, setAside: list }) =>
    list.slice(0, LISTED).map((each) => [name, each.at, each.label, seenWords(each), each.detail]),
  );
  return [...section('Sources', rows), ...(setAside.length > 0 ? section('Set aside', setAside) : [])];
}

function alertLines(alert: Shape<'AlertDetail'>): string[] {
  const facts = [
    ['alert', alert.id],
    ['state', alert.endedBy ? `${alert.state}, by ${alert.endedBy}` : alert.state],
    ['message', `${alert.status} ${alert.scope} ${alert.msgType}${alert.event ? `: ${alert.event}` : ''}`],
    ...(alert.headline ? [['headline', alert.headline]] : []),
    ['identity', `${alert.sender},${alert.identifier},${alert.sent}`],
    ['received', `${alert.receivedAt}, from ${alert.from}`],
    ['expires', alert.expiresAt],
    ...(alert.signature ? [['signature', `${alert.signature.status}: ${alert.signature.reason}`]] : []),
    ...alert.chain
      .filter(() => alert.chain.length > 1)
      .map((each, index) => [index === 0 ? 'chain' : '', each === alert.id ? `${each} (this one)` : each]),
    ...alert.acknowledgements.map(({ msgType, sender, note = '' }) => [msgType.toLowerCase(), `${sender}: ${note}`]),
    ...alert.findings.map(({ level, line, message, code }) => [level, `line ${line}: ${message} [${code}]`]),
  ];
  return [...columns(facts), '', 'Deliveries', ...deliveryLines(alert.deliveries)];
}

type Delivery = Shape<'Delivery'> & Partial<Pick<Shape<'DeliveryDetail'>, 'history' | 'historyOmitted'>>;

/** "delivered" alone would pass for all well. */
const stateWords = ({ state, needsPerson }: Delivery): string =>
  state === 'delivered' && needsPerson ? 'delivered (needs a person)' : state;

export function deliveryLines(deliveries: readonly Delivery[]): string[] {
  if (deliveries.length === 0) return ['  no destination matches it'];
  const heads = columns(
    deliveries.map((each) => [each.destination, stateWords(each), each.reason ?? '']),
    '  ',
  );
  return deliveries.flatMap((delivery, index) => [
    `${heads[index] ?? ''}${delivery.attempts > 1 ? ` (${delivery.attempts} attempts)` : ''}`,
    ...[...delivery.changes.map(changeLine), ...historyLines(delivery)].map((line) => `      ${line}`),
  ]);
}

function historyLines({ history = [], historyOmitted = 0, actions }: Delivery): string[] {
  const lines = columns(
    history.map(({ at, event, by, state, status, ms, reason, reasonCode }) => [
      at,
      by === undefined ? event : `${event} by ${by}`,
      state,
      [status !== undefined && `HTTP ${status}`, ms !== undefined && `${ms} ms`].filter(Boolean).join(', '),
      reason === undefined ? '' : `${reason} [${reasonCode ?? ''}]`,
    ]),
  );
  if (historyOmitted > 0) lines.splice(1, 0, `... ${historyOmitted} more, not kept`);
  // An action may be older than the history, or among the entries that were not kept.
  const others = actions.filter(({ action, at }) => !history.some((each) => each.event === action && each.at === at));
  return [...others.map(({ action, by, at }) => `${action} by ${by}, ${at}`), ...lines];
}
