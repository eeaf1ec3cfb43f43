// The CMAS column of the draft IPAWS profile: WEA as it was specified in 2007. Numbers in brackets are its rules.
import { error, quote, warning, type Remark } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { isNamed, languageOf, sameEventCodes } from '../../cap/named-values.ts';
import { parseReferences } from '../../cap/references.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { isCapTime, offsetMinutesOf } from '../../cap/time.ts';
import { sameEquivalent } from '../ipaws/areas.ts';
import { eachParameter, eachResource, forWarnings } from '../rule-makers.ts';
import { closedGates } from './gates.ts';
import { weaLanguageOf } from './language.ts';
import { MAX_SHORT_TEXT } from './limits.ts';
import { lastsADayAtMost } from './profile.ts';
import { textFits } from './text-rules.ts';

/** [27] Only advice, since a chain can outlast summer time. */
const keepsItsOffset: Rule = ({ sent, references }) => {
  if (!isCapTime(sent)) return [];
  const other = parseReferences(references).find((each) => offsetMinutesOf(each.sent) !== offsetMinutesOf(sent));
  if (!other) return [];
  return [warning('cmas.offset', '/alert/sent', `sent has another offset than ${other.sent}, which it references`)];
};

function refuses(
  code: string,
  name: Exclude<keyof Alert, 'code' | 'info'>,
  isRefused: (value: string) => boolean,
): Rule {
  return ({ [name]: value }) =>
    value !== undefined && isRefused(value)
      ? [error(code, `/alert/${name}`, `${name} is ${quote(value)}, for which the CMAS gateway refuses a message`)]
      : [];
}

/** [29], [30], [32], [34], [35] */
const isForEveryone = [
  refuses('cmas.status', 'status', (status) => status === 'Draft'),
  refuses('cmas.msg-type', 'msgType', (msgType) => msgType === 'Ack'),
  refuses('cmas.scope', 'scope', (scope) => scope !== 'Public'),
  refuses('cmas.restriction', 'restriction', () => true),
  refuses('cmas.addresses', 'addresses', () => true),
];

const hasInfo: Rule = ({ info }) =>
  info.length === 0 ? [error('cmas.info', '/alert/info', 'there is no info, so nothing to send to phones')] : [];

/** [38] */
const isEnglish = eachInfo((info, path) =>
  weaLanguageOf(info) === 'en-US'
    ? []
    : [error('cmas.language', `${path}/language`, `language is ${languageOf(info)}; CMAS takes only English`)],
);

/** [41] */
const notAssess = eachInfo(({ responseType }, path) => {
  const position = responseType.indexOf('Assess') + 1;
  const message = 'responseType is Assess, for which the CMAS gateway refuses a message';
  return position > 0 ? [error('cmas.response-type', `${path}/responseType[${position}]`, message)] : [];
});

/** [44], [46], [48] */
const passesTheGates = eachInfo((info, path) =>
  closedGates(info).map(({ element, message }) => error(`cmas.${element}`, `${path}/${element}`, message)),
);

/** [50] to [53] */
const eventDecidesTheClass = eachInfo((info, path): Remark[] => {
  const at = `${path}/eventCode`;
  if (info.eventCode.every(({ value }) => value === '')) {
    return [warning('cmas.event-code', at, 'there is no eventCode, from which CMAS would build its text')];
  }
  return sameEventCodes(info).flatMap((code) => {
    if (code === 'EAN') return [warning('cmas.presidential', at, 'EAN goes to phones as a Presidential alert')];
    if (code === 'CAE') return [warning('cmas.child-abduction', at, 'CAE goes to phones as a Child Abduction alert')];
    return code === 'NIC' || code === 'EAT' ? [error('cmas.ignored', at, `the CMAS gateway ignores ${code}`)] : [];
  });
});

/** [57] */
const hasExpiry = eachInfo(({ expires }, path) =>
  expires === undefined ? [warning('cmas.expires', `${path}/expires`, 'there is no expires; CMAS chooses one')] : [],
);

const LINK_OR_NUMBER = /\bhttps?:\/\/\S+|\bwww\.\S+|\b\d{3}[-.]\d{4}\b/i;

/** [69] The one part that a program can check: the first rules kept out what would crowd the network. */
const textInvitesNoCalls = eachParameter('CMAMtext', (text, at) => {
  const [found] = LINK_OR_NUMBER.exec(text) ?? [];
  if (found === undefined) return [];
  return [warning('cmas.text-content', at, `CMAMtext holds ${quote(found)}; CMAS allowed no link or phone number`)];
});

/** [71], [72] */
const isTextOnly = eachResource(({ resourceDesc }, at) => [
  warning('cmas.resource', at, `${quote(resourceDesc)} does not reach phones; CMAS carries only text`),
]);

/** [77] */
const namesACounty = eachInfo(({ area }, path) =>
  area.some(({ geocode }) => geocode.some((each) => sameEquivalent(each) !== undefined || isNamed(each, 'region')))
    ? []
    : [warning('cmas.geocode', `${path}/area[1]`, 'no geocode names a county, a state or a region, as CMAS needs')],
);

export const CMAS_RULES: readonly Rule[] = [
  keepsItsOffset,
  ...isForEveryone,
  isEnglish,
  notAssess,
  ...forWarnings([
    hasInfo,
    passesTheGates,
    eventDecidesTheClass,
    hasExpiry,
    lastsADayAtMost('cmas'), // [56], [59]
    textFits('cmas.text-length', 'CMAMtext', MAX_SHORT_TEXT), // [68]
    textInvitesNoCalls,
    isTextOnly,
    namesACounty,
  ]),
];
