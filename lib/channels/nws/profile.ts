// The National Weather Service's CAP 1.2, as documented in 2013 and as sent since.
// What real messages lack, or a reader can do without, is only a warning.
import { error, quote, warning } from '../../cap/finding.ts';
import type { Alert, Info } from '../../cap/model.ts';
import { referencesOf } from '../../cap/references.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { instantOf } from '../../cap/time.ts';
import { CODE_RULES } from './code-rules.ts';

const SENDER = 'w-nws.webmaster@noaa.gov';
/** Up to 30 characters in 2013; today an OID under the WMO's register of alerting authorities. */
const IDENTIFIER = /^([A-Za-z\d-]{1,30}|urn:oid:2\.49\.0\.1\.840\.[\da-f.]+)$/;
const MOMENT = String.raw`[A-Z][a-z]+ \d\d? at \d\d?:\d\d[AP]M [A-Za-z]{3,4}`;
const HEADLINE_TIMES = new RegExp(` issued ${MOMENT}( (until|expiring) (${MOMENT}|further notice))? by NWS `);

const isCap12: Rule = (_alert, version) =>
  version === '1.2' ? [] : [error('nws.version', '/alert', `this is CAP ${version}; the NWS sends CAP 1.2`)];

type Field = 'identifier' | 'sender' | 'status' | 'msgType' | 'scope';

function holds(remark: typeof error, code: string, name: Field, form: RegExp | string, expected: string): Rule {
  return ({ [name]: value }) =>
    (typeof form === 'string' ? value === form : form.test(value))
      ? []
      : [remark(code, `/alert/${name}`, `${name} is ${quote(value)}; the NWS sends ${expected}`)];
}

const headerHasItsForm = [
  holds(error, 'nws.identifier', 'identifier', IDENTIFIER, 'its urn:oid, or up to 30 letters, digits and dashes'),
  holds(error, 'nws.sender', 'sender', SENDER, SENDER),
  holds(warning, 'nws.status', 'status', /^(?!Draft)/, 'no Draft'),
  holds(warning, 'nws.msg-type', 'msgType', /^(?!Ack|Error)/, 'Alert, Update and Cancel'),
  holds(error, 'nws.scope', 'scope', 'Public', 'only Public'),
];

function needs(code: string, name: keyof Alert, message: string, isMet: (alert: Alert) => boolean): Rule {
  return (alert) => (isMet(alert) ? [] : [error(code, `/alert/${name}`, message)]);
}

const headerIsComplete = [
  needs('nws.code', 'code', 'no code names the IPAWS profile, as IPAWSv1.0', ({ code }) =>
    code.some((each) => /^IPAWSv\d+\.\d+$/.test(each)),
  ),
  needs(
    'nws.note',
    'note',
    'there is no note, in which the NWS explains a Test or an Exercise',
    ({ status, note }) => note !== undefined || (status !== 'Test' && status !== 'Exercise'),
  ),
  needs(
    'nws.references',
    'references',
    'an Update or a Cancel names what it follows, in references or expiredReferences',
    (alert) => (alert.msgType !== 'Update' && alert.msgType !== 'Cancel') || referencesOf(alert).length > 0,
  ),
  needs('nws.info', 'info', 'there is no info; the NWS has one in every message', ({ info }) => info.length > 0),
];

const ALWAYS_THERE = [
  ['responseType', 'nws.response-type-missing', error],
  ['effective', 'nws.effective-missing', error],
  ['onset', 'nws.onset-missing', warning],
  ['expires', 'nws.expires-missing', error],
  ['senderName', 'nws.sender-name-missing', error],
  ['headline', 'nws.headline-missing', error],
  ['description', 'nws.description-missing', error],
  ['web', 'nws.web-missing', warning],
  ['area', 'nws.area-missing', error],
] as const satisfies readonly (readonly [keyof Info, string, typeof error])[];

const infoIsComplete = eachInfo((info, path) =>
  ALWAYS_THERE.filter(([name]) => !info[name]?.length).map(([name, code, remark]) =>
    remark(code, `${path}/${name}`, `there is no ${name}; the NWS has one in every message`),
  ),
);

const notAssess = eachInfo(({ responseType }, path) =>
  responseType.includes('Assess')
    ? [warning('nws.response-type', `${path}/responseType`, 'responseType is Assess, which the NWS does not use')]
    : [],
);

const effectiveEqualsSent = eachInfo(({ effective = '' }, path, { sent }) => {
  const message = `effective is ${effective}; the NWS makes it the same as sent, ${sent}`;
  const differs = Math.abs(instantOf(effective) - instantOf(sent)) > 0;
  return differs ? [warning('nws.effective', `${path}/effective`, message)] : [];
});

const senderNameIsAnOffice = eachInfo(({ senderName }, path) => {
  if (senderName === undefined || /^NWS\b/.test(senderName)) return [];
  return [
    warning('nws.sender-name', `${path}/senderName`, `senderName is ${quote(senderName)}, not "NWS" and an office`),
  ];
});

const headlineHasItsForm = eachInfo(({ headline }, path, { msgType }) => {
  if (headline === undefined || msgType === 'Cancel') return [];
  const text = headline.replace(/\s+/g, ' ');
  if (HEADLINE_TIMES.test(text) || / has (expired|been (cancelled|replaced))/.test(text)) return [];
  const message = `headline is ${quote(headline)}; the NWS writes "EVENT issued TIME until TIME by NWS OFFICE"`;
  return [warning('nws.headline', `${path}/headline`, message)];
});

export const NWS_RULES: readonly Rule[] = [
  isCap12,
  ...headerHasItsForm,
  ...headerIsComplete,
  infoIsComplete,
  notAssess,
  effectiveEqualsSent,
  senderNameIsAnOffice,
  headlineHasItsForm,
  ...CODE_RULES,
];
