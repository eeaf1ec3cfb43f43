// Wireless Emergency Alerts, as IPAWS takes them today.
import { error, quote, repairable, warning, type Remark } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { languageOf, parameterValues, sameEventCodes } from '../../cap/named-values.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { HOUR, instantOf } from '../../cap/time.ts';
import { isBlocked } from '../blocking.ts';
import { isWarning } from '../ipaws/audience.ts';
import { blocksKnownChannels, eachParameter, forWarnings } from '../rule-makers.ts';
import { AREA_RULES } from './area-rules.ts';
import { closedGates } from './gates.ts';
import { DEFAULT_HANDLINGS, handlingOf, HANDLINGS, type HandlingTable } from './handling.ts';
import { weaLanguageOf } from './language.ts';
import { MAX_HOURS } from './limits.ts';
import { TEXT_RULES } from './text-rules.ts';
import { ACTIONS } from './wording.ts';

/** What keeps a whole message off phones, whatever its infos say. */
export function notForPhones(alert: Alert): Remark[] {
  const { status, scope, msgType } = alert;
  const remarks: Remark[] = [];
  if (!isWarning(alert) && msgType !== 'Cancel') {
    remarks.push(error('wea.msg-type', '/alert/msgType', `msgType is ${msgType}; WEA takes Alert, Update and Cancel`));
  }
  if (status !== 'Actual') {
    remarks.push(error('wea.status', '/alert/status', `status is ${status}; WEA takes only Actual, even for a test`));
  }
  if (scope !== 'Public') remarks.push(error('wea.scope', '/alert/scope', `scope is ${scope}; WEA takes only Public`));
  return remarks;
}

const hasEnglish: Rule = ({ info }) =>
  info.some((each) => weaLanguageOf(each) === 'en-US')
    ? []
    : [error('wea.english', '/alert/info', 'there is no info in English, which every WEA message needs')];

const onePerLanguage: Rule = (alert, version) => {
  const seen = new Set<string>();
  return eachInfo((info, path) => {
    const [tag, carried] = [languageOf(info), weaLanguageOf(info)];
    const at = `${path}/language`;
    if (!carried) return [warning('wea.language', at, `the info in ${tag} is not carried; WEA has en-US and es-US`)];
    if (seen.has(carried)) return [warning('wea.infos', path, `this is a second info in ${carried}; WEA carries one`)];
    seen.add(carried);
    const message = `language is ${tag}; WEA spells it ${carried}`;
    return tag.toLowerCase() === carried.toLowerCase() ? [] : [repairable('wea.language-tag', at, message)];
  })(alert, version);
};

const handlingFitsEvent = (table: HandlingTable): Rule =>
  eachInfo((info, path) => {
    const [at, eventAt] = [`${path}/parameter`, `${path}/eventCode`];
    const given = parameterValues(info, 'WEAHandling');
    const handling = handlingOf(info, table);
    const events = sameEventCodes(info);
    const [event = ''] = events;
    if (given.length > 1) return [error('wea.handling-count', at, `there are ${given.length} WEAHandlings, not one`)];
    if (given[0] !== undefined && !handling) {
      return [error('wea.handling', at, `WEAHandling is ${quote(given[0])}; WEA has ${HANDLINGS.join(', ')}`)];
    }
    if (events.length !== 1) {
      return [error('wea.event-code', eventAt, `there are ${events.length} SAME event codes; WEA needs exactly one`)];
    }
    if (!handling) return [error('wea.event', eventAt, `no WEA handling takes the event code ${quote(event)}`)];
    if (!table[handling].includes(event)) {
      const message = `the event code is ${quote(event)}; ${handling} takes ${table[handling].join(', ') || 'none'}`;
      return [error('wea.handling-event', eventAt, message)];
    }
    const message = `there is no WEAHandling; ${handling} is assumed for ${event}`;
    return given.length === 0 ? [repairable('wea.handling-missing', at, message)] : [];
  });

const languagesAgree =
  (table: HandlingTable): Rule =>
  ({ info }) => {
    const carried = info.filter(weaLanguageOf);
    const kinds = new Set(carried.map((each) => `${sameEventCodes(each).join()} ${handlingOf(each, table) ?? ''}`));
    const message = 'the infos differ in event code or handling; one message has one of each';
    return kinds.size > 1 ? [error('wea.infos-differ', '/alert/info', message)] : [];
  };

/** The three gates define an Imminent Threat. For the other handlings they are advice. */
const passesTheGates = (table: HandlingTable): Rule =>
  eachInfo((info, path) => {
    const remark = handlingOf(info, table) === 'Imminent Threat' ? error : warning;
    return closedGates(info).map(({ element, message }) => remark(`wea.${element}`, `${path}/${element}`, message));
  });

const asksForAnAction = eachInfo(({ responseType }, path) =>
  responseType.flatMap((value, index) => {
    const message = `responseType is ${value}; WEA allows ${ACTIONS.join(', ')}`;
    const isAllowed = ACTIONS.some((action) => action === value);
    return isAllowed ? [] : [error('wea.response-type', `${path}/responseType[${index + 1}]`, message)];
  }),
);

/** The rule that WEA kept from its first form, CMAS. */
export function lastsADayAtMost(prefix: 'wea' | 'cmas'): Rule {
  return eachInfo(({ expires = '' }, path, { sent }) => {
    const hours = (instantOf(expires) - instantOf(sent)) / HOUR;
    if (hours <= 0) return [error(`${prefix}.expired`, `${path}/expires`, 'expires is not after sent')];
    const message = `expires is ${Math.ceil(hours * 100) / 100} hours after sent; a broadcast lasts ${MAX_HOURS} at most`;
    return hours > MAX_HOURS ? [error(`${prefix}.duration`, `${path}/expires`, message)] : [];
  });
}

const hasExpiry = eachInfo(({ expires }, path) =>
  expires === undefined
    ? [repairable('wea.expires', `${path}/expires`, 'there is no expires; one hour is assumed')]
    : [],
);

const bypassIsTrueOrFalse = eachParameter('DBGFBYPASS', (value, at) =>
  /^(true|false)$/i.test(value)
    ? []
    : [error('wea.bypass', at, `DBGFBYPASS is ${quote(value)}; WEA allows TRUE, FALSE`)],
);

const notBlocked = eachInfo((info, path) =>
  isBlocked([info], 'CMAS') ? [warning('wea.blocked', `${path}/parameter`, 'BLOCKCHANNEL keeps this off phones')] : [],
);

/** An info in a language that WEA does not carry is held to none of its rules. */
function forCarriedInfos(rule: Rule): Rule {
  return (alert, version) => {
    const isCarried = ({ path }: Remark): boolean => {
      const info = alert.info[Number(/^\/alert\/info\[(\d+)/.exec(path)?.[1]) - 1];
      return !info || weaLanguageOf(info) !== undefined;
    };
    return rule(alert, version).filter(isCarried);
  };
}

/** The rules that one info can keep or break by itself. */
export function weaInfoRules(table: HandlingTable): Rule[] {
  return [
    handlingFitsEvent(table),
    passesTheGates(table),
    asksForAnAction,
    hasExpiry,
    lastsADayAtMost('wea'),
    bypassIsTrueOrFalse,
    ...TEXT_RULES,
    ...AREA_RULES,
  ];
}

export const WEA_RULES: readonly Rule[] = [
  notForPhones,
  ...forWarnings([
    hasEnglish,
    onePerLanguage,
    languagesAgree(DEFAULT_HANDLINGS),
    notBlocked,
    blocksKnownChannels('wea'),
    ...weaInfoRules(DEFAULT_HANDLINGS).map(forCarriedInfos),
  ]),
];
