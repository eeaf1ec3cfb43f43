// The public review draft of the IPAWS profile, on CAP 1.1. Numbers in brackets are its rules.
import { error, warning } from '../../cap/finding.ts';
import { valuesNamed } from '../../cap/named-values.ts';
import type { Reading } from '../../cap/read.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { eachArea } from '../rule-makers.ts';
import { COMMON_RULES, hasSameEventFor, isVersion } from './common-rules.ts';

const AVOID = 'ipaws.avoid';

/** [4], [5] */
const avoidIsAnException: Rule = (alert, version) =>
  version === '1.1'
    ? eachInfo(({ responseType }, path) =>
        responseType.flatMap((value, index) => {
          const message = "the profile allows Avoid, but a receiver that checks CAP 1.1's schema will refuse it";
          return value === 'Avoid' ? [warning(AVOID, `${path}/responseType[${index + 1}]`, message)] : [];
        }),
      )(alert, version)
    : [];

/** [23] */
const areasHaveLocations = eachArea(({ geocode }, at) =>
  valuesNamed(geocode, 'SAME').length === 0
    ? [error('ipaws.geocode-missing', `${at}/geocode`, 'the area has no SAME geocode; the draft profile needs one')]
    : [],
);

export const IPAWS_DRAFT_RULES: readonly Rule[] = [
  isVersion('1.1'),
  ...COMMON_RULES,
  avoidIsAnException,
  hasSameEventFor('EAS', 'NWEM'),
  areasHaveLocations,
];

/** Withdraws CAP 1.1's own objection to each `Avoid` that the draft's rules have allowed. */
export function excusingAvoid(reading: Reading): Reading {
  const excused = new Set(reading.findings.filter(({ code }) => code === AVOID).map(({ path }) => path));
  const findings = reading.findings.filter(({ code, path }) => code !== 'cap.value-version' || !excused.has(path));
  return { ...reading, findings, valid: findings.every(({ level }) => level === 'warning') };
}
