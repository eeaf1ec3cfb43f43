// Which of HazCollect's events an info is. It goes by the SAME code alone: a guess from words could air the wrong warning.
import { nameSome, quote, type Change } from '../../cap/finding.ts';
import type { Info, NamedValue } from '../../cap/model.ts';
import { isNamed, sameEventCodes } from '../../cap/named-values.ts';
import { SAME_EVENTS } from '../same/events.ts';
import { NWEM_EVENTS, type NwemEvent } from './events.ts';
import { change, rejected, skipped, type Outcome, type Refusal } from '../outcome.ts';

/** The EAS codes that are neither weather nor in Appendix C. */
const CIVIL_BUT_LACKING = ['BLU', 'MEP', 'EAN', 'EAT'];

const isWeather = (code: string): boolean =>
  code === 'NWS' || (SAME_EVENTS.has(code) && !NWEM_EVENTS.has(code) && !CIVIL_BUT_LACKING.includes(code));

/** Nothing unless the info has exactly one SAME code, and HazCollect takes it. */
export function nwemEventOf(info: Info): NwemEvent | undefined {
  const [code = '', ...more] = sameEventCodes(info);
  return more.length === 0 ? NWEM_EVENTS.get(code) : undefined;
}

export function fitEvent(info: Info): Outcome<{ event: string; eventCode: NamedValue[] }> {
  const known = nwemEventOf(info);
  if (!known) return whyNoEvent(info);
  const { code, name } = known;
  const changes: Change[] = [];
  if (info.event !== name) {
    changes.push(change('nwem.event-name', `event was ${quote(info.event)}; HazCollect calls ${code} "${name}"`));
  }
  const [first, ...more] = info.eventCode;
  if (more.length === 0 && first?.value === code && ['SAME', 'same'].includes(first.valueName)) {
    return { outcome: 'ready', event: name, eventCode: [first], changes };
  }
  const others = info.eventCode.filter((each) => !isNamed(each, 'SAME')).map(({ valueName }) => quote(valueName));
  const dropped = others.length > 0 ? `, without ${nameSome(others, 10)}` : '';
  changes.push(change('nwem.event-code', `the one eventCode is SAME ${code}${dropped}`));
  return { outcome: 'ready', event: name, eventCode: [{ valueName: 'SAME', value: code }], changes };
}

function whyNoEvent(info: Info): Refusal {
  const codes = sameEventCodes(info);
  const [code] = codes;
  const onlyNonWeather = 'HazCollect carries only non-weather messages';
  if (code !== undefined && codes.every(isWeather)) {
    return skipped(`${code} is a weather code, which the NWS issues itself; ${onlyNonWeather}`);
  }
  if (codes.length > 1) {
    return rejected(`there are ${codes.length} SAME event codes, ${nameSome(codes.map(quote), 5)}; an NWEM has one`);
  }
  const name = code === undefined ? undefined : SAME_EVENTS.get(code);
  if (name !== undefined) return rejected(`HazCollect has no event code ${code ?? ''} (${name})`);

  const found = code === undefined ? 'there is no SAME event code' : `HazCollect has no event code ${quote(code)}`;
  return info.category.length > 0 && info.category.every((category) => category === 'Met')
    ? skipped(`${found}, and the category is Met; ${onlyNonWeather}`)
    : rejected(`${found}; an NWEM needs one of the ${NWEM_EVENTS.size} non-weather codes, such as CEM`);
}
