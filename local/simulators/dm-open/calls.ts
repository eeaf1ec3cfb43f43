// Reads a call and answers it. The real parameters' names are lost, so arguments are known by their shape alone.
import { rebuildAlert } from '../../../lib/adapters/dm-open/rebuild.ts';
import { parseDateTime, readCogs } from '../../../lib/adapters/dm-open/results.ts';
import { METHODS, type Method } from '../../../lib/adapters/dm-open/service.ts';
import { childrenOf, malformed, type Envelope } from '../../../lib/adapters/soap/envelope.ts';
import { quote } from '../../../lib/cap/finding.ts';
import type { Alert } from '../../../lib/cap/model.ts';
import type { XmlElement } from '../../../lib/cap/xml.ts';
import type { DmOpen } from './dm-open.ts';
import { Fault } from './fault.ts';
import { alertContent, cogContent, rowContent, type Content } from './replies.ts';
import { OTHER_COGS, OUR_COG } from './state.ts';

export function methodOf({ content }: Envelope): Method {
  const name = content.name.replace(/Request$/, '');
  if (Object.hasOwn(METHODS, name)) return name as Method;
  throw new Fault(`No such operation ${quote(content.name)}; there are ${Object.keys(METHODS).join(', ')}`, 'Client');
}

export function answer(method: Method, call: Envelope, service: DmOpen): Content {
  switch (method) {
    case 'ping':
      return 'pong';
    case 'getMyCog':
      return cogContent(OUR_COG);
    case 'getCogs':
      return { itemType: 'beans:SimpleCOG', items: OTHER_COGS.map(cogContent) };
    case 'postNWEM':
      post(call, service);
      return undefined;
    case 'getAlert': {
      const alert = service.getAlert(onlyArgument(call));
      return alert && alertContent(alert);
    }
    case 'getAlertsBySentDate':
      return alertList(service.sentAfter(timeArgument(call)));
    case 'getAlertsByPostedDate':
      return alertList(service.postedAfter(timeArgument(call)));
    case 'getServerTime':
      return new Date(service.time()).toISOString();
    case 'getHCSMode':
      return service.state.mode;
    case 'isCogAuthorized':
      return String(service.isAuthorized(onlyArgument(call)));
    case 'getNWEMAuxData':
      return { itemType: 'beans:CogGeoFipsCodeImpl', items: service.areasOf(onlyArgument(call)).map(rowContent) };
  }
}

function alertList(alerts: Alert[]): Content {
  return { itemType: 'cap:Alert', items: alerts.map(alertContent) };
}

function onlyArgument(call: Envelope): string {
  const { content } = call;
  const text = call.textOf(childrenOf(content)[0] ?? content);
  if (text === undefined) throw malformed(content, `${content.name} needs an argument`);
  return text;
}

function timeArgument(call: Envelope): number {
  const text = onlyArgument(call);
  const time = parseDateTime(text);
  if (time === undefined) throw new Fault(`Invalid date ${quote(text)}: it must be an xsd:dateTime with a zone`);
  return time;
}

function post(call: Envelope, service: DmOpen): void {
  const given = childrenOf(call.content).filter((accessor) => call.resolve(accessor) !== undefined);
  const holdsAlert = (accessor: XmlElement): boolean =>
    childrenOf(call.resolve(accessor)).some(({ name }) => ['alert', 'identifier', 'sender'].includes(name));
  const alert = given.find(holdsAlert);
  const timeZone = given.find((accessor) => !call.resolve(accessor)?.children && call.textOf(accessor) !== undefined);
  const cap = alert && rebuildAlert(call, alert)?.xml;
  if (cap === undefined) throw malformed(call.content, 'postNWEM needs an alert, a time zone and a list of COGs');

  const cogs = readCogs(
    call,
    given.filter((accessor) => accessor !== alert && accessor !== timeZone),
  );
  service.post(
    cap,
    call.textOf(timeZone) ?? '',
    cogs.map(({ id }) => id),
  );
}
