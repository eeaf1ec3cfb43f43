// Rules about the repeated parts of an info, each check given the part's path.
import type { Remark } from '../cap/finding.ts';
import type { Alert, Area, Info, NamedValue, Resource } from '../cap/model.ts';
import { isNamed } from '../cap/named-values.ts';
import { eachInfo, type Rule } from '../cap/rules.ts';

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

const MOST_NAMED = 5;

/** The errors that rules find in a CAP 1.2 alert, as the reason for a refusal. Nothing if there are none. */
export function brokenRules(rules: readonly Rule[], alert: Alert): string | undefined {
  const errors = rules.flatMap((rule) => rule(alert, '1.2')).filter(({ level }) => level === 'error');
  const reasons = [...new Set(errors.map(({ code, message }) => `${message} (${code})`))];
  if (reasons.length === 0) return undefined;
  const more = reasons.length > MOST_NAMED ? [`And ${reasons.length - MOST_NAMED} more`] : [];
  return [...reasons.slice(0, MOST_NAMED), ...more].join('. ');
}
