// From an opened request to the content of its response.
import {
  ACTION_SCHEMES,
  OPERATIONS,
  REQUEST,
  SERVICE,
  soapAction,
  type Operation,
} from '../../../lib/adapters/ipaws/service.ts';
import { quote } from '../../../lib/cap/finding.ts';
import { NAMESPACES } from '../../../lib/cap/schema.ts';
import { standalone } from '../../../lib/cap/signature/canonical.ts';
import { childrenNamed } from '../../../lib/cap/signature/dom.ts';
import { Fault } from './fault.ts';
import type { Ipaws } from './ipaws.ts';
import { ACK, cogProfile, statusList, statusString } from './replies.ts';
import { only, type Call } from './request.ts';

export function operationOf({ content }: Call, action: string): Operation {
  const operation = (Object.keys(OPERATIONS) as Operation[]).find(
    (each) => content.namespaceURI === SERVICE && content.localName === OPERATIONS[each].request,
  );
  if (!operation) throw new Fault('soap:Client', `${content.localName} is not served; postCAP and getRequest are`);
  if (!ACTION_SCHEMES.some((scheme) => soapAction(operation, scheme) === action.replace(/^"|"$/g, ''))) {
    throw new Fault('soap:Client', `the SOAPAction header must be "${soapAction(operation, 'http')}"`);
  }
  return operation;
}

export const ANSWERS: Record<Operation, (call: Call, service: Ipaws) => string> = {
  postCAP(call, service) {
    const alert = only(call.content, NAMESPACES['1.2'], 'alert', 'soap:Client');
    // The alert was signed as a document of its own, before it was put in the envelope.
    const statuses = service.postCAP(standalone(alert), call);
    const identifier = childrenNamed(alert, NAMESPACES['1.2'], 'identifier')[0]?.textContent ?? '';
    return service.state.stringReply ? statusString(statuses) : statusList(identifier, statuses);
  },

  getRequest({ content, cogId }, service) {
    const asked = only(content, REQUEST, 'requestOperation', 'soap:Client').textContent.trim();
    if (asked === 'getAck') return ACK;
    if (asked === 'getCOGProfile') return cogProfile(cogId, service.state);
    throw new Fault('soap:Client', `${quote(asked)} is not served; getAck and getCOGProfile are`);
  },
};
