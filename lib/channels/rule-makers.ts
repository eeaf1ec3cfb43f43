// What the profiles make their rules from. A check of a repeated part is given the part's path.
import { quote, warning, type Remark } from '../cap/finding.ts';
import type { Alert, Area, Info, NamedValue, Resource } from '../cap/model.ts';
import { isNamed } from '../cap/named-values.ts';
import { eachInfo, type Rule } from '../cap/rules.ts';
import { channelsIn } from './blocking.ts';
import { isWarning } from './ipaws/audience.ts';

type Check<Part> = (part: Part, path: string, info: Info, alert: Alert) => Remark[];

export function eachArea(check: Check<Area>): Rule {
  return eachInfo((info, path, alert) =>
    info.area.flatMap((area, index) => check(area, `${path}/area[${index + 1}]`, info, alert)),
  );
}

export function eachGeocode(check: Check<NamedValue>): Rule {
  return eachArea(({ geocode }, path, info, alert) =>
    geocode.flatMap((each, index) => check(each, `${path}/geocode[${index + 1}]`, info, alert)),
  );
}

export function eachResource(check: Check<Resource>): Rule {
  return eachInfo((info, path, alert) =>
    info.resource.flatMap((resource, index) => check(resource, `${path}/resource[${index + 1}]`, info, alert)),
  );
}

/** Checks each value under a name. An empty value counts as absent. */
export function eachParameter(name: string, check: Check<string>): Rule {
  return eachInfo((info, path, alert) =>
    info.parameter.flatMap((pair, index) =>
      isNamed(pair, name) && pair.value !== '' ? check(pair.value, `${path}/parameter[${index + 1}]`, info, alert) : [],
    ),
  );
}

/** For rules about what the public gets, which a Cancel, an Ack or an Error need not keep. */
export function forWarnings(rules: readonly Rule[]): Rule[] {
  return rules.map((rule) => (alert, version) => (isWarning(alert) ? rule(alert, version) : []));
}

const BLOCKABLE = ['CMAS', 'EAS', 'NWEM', 'PUBLIC', 'CAPEXCH'];

/** A sender who blocks `WEA` believes that phones are spared, and they are not. */
export function blocksKnownChannels(prefix: 'ipaws' | 'wea'): Rule {
  return eachParameter('BLOCKCHANNEL', (value, at) => {
    const unknown = channelsIn(value).find((each) => !BLOCKABLE.includes(each.toUpperCase()));
    if (unknown === undefined) return [];
    const message = `BLOCKCHANNEL ${quote(unknown)} blocks nothing; the channels are ${BLOCKABLE.join(', ')}`;
    return [warning(`${prefix}.block-channel`, at, message)];
  });
}

const MOST_NAMED = 5;

/** The errors that rules find in a CAP 1.2 alert, as the reason for a refusal. Nothing if there are none. */
export function brokenRules(rules: readonly Rule[], alert: Alert): string | undefined {
  const errors = rules.flatMap((rule) => rule(alert, '1.2')).filter(({ level }) => level === 'error');
  const reasons = [...new Set(errors.map(({ code, message }) => `${message} (${code})`))];
  if (reasons.length === 0) return undefined;
  const more = reasons.length > MOST_NAMED ? [`And ${reasons.length - MOST_NAMED} more`] : [];
  return [...reasons.slice(0, MOST_NAMED), ...more].join('. ');
}
