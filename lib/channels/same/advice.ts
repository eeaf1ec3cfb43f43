// Warnings about SAME codes, for every profile, since every US channel routes by them.
import { quote, warning, type Remark } from '../../cap/finding.ts';
import { isSameGeocode, sameEventCodes } from '../../cap/named-values.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { isSameCode, placeName } from '../../geo/same.ts';
import { SAME_EVENTS } from './events.ts';

const words = (text: string): string => ` ${text.toLowerCase().replace(/[^a-z\d]+/g, ' ')} `.replace(/ +/g, ' ');

/** Codes that rightly go with many hazards' names: follow-up statements, and the general civil codes. */
const FOLLOW_UPS = ['FFS', 'FLS', 'HLS', 'SPS', 'SVS', 'ADR'];
const GENERAL = ['CDW', 'CEM', 'LAE', 'LEW', 'EVI', 'SPW', 'HMW'];

const EVENT_WORDS = [...SAME_EVENTS].map(([code, name]) => ({
  code,
  name: words(name),
  hazard: words(name.replace(/ (Warning|Watch|Statement|Immediate)$/, '')),
}));

/** The code that an event's text names, where that is not its own code. */
function otherCodeNamedBy(event: string, code: string): string | undefined {
  if (event === SAME_EVENTS.get(code) || FOLLOW_UPS.includes(code)) return undefined;
  const own = EVENT_WORDS.find((each) => each.code === code);
  const text = words(event);
  if (!own || text.includes(own.name)) return undefined;
  const byName = EVENT_WORDS.find(({ name }) => text.includes(name));
  if (byName) return byName.code;
  if (text.includes(own.hazard)) return undefined;
  // A flood is a fair reason for a general code, but "Evacuation" is not a fair name for "Shelter in Place".
  const candidates = GENERAL.includes(code) ? EVENT_WORDS.filter((each) => GENERAL.includes(each.code)) : EVENT_WORDS;
  return candidates.find(({ hazard }) => text.includes(hazard))?.code;
}

const eventAgreesWithCode = eachInfo((info, path) => {
  const remarks: Remark[] = [];
  for (const code of sameEventCodes(info)) {
    const other = otherCodeNamedBy(info.event, code);
    if (other === undefined) continue;
    const message =
      `event is ${quote(info.event)}, which suggests ${other}, but the SAME code is ${code} ` +
      `(${SAME_EVENTS.get(code) ?? ''}); channels go by the code`;
    remarks.push(warning('same.event-mismatch', `${path}/event`, message));
  }
  return remarks;
});

const locationsAreKnown = eachInfo((info, path) => {
  const remarks: Remark[] = [];
  info.area.forEach((area, areaIndex) =>
    area.geocode.forEach((geocode, index) => {
      if (!isSameGeocode(geocode) || placeName(geocode.value) !== undefined) return;
      const at = `${path}/area[${areaIndex + 1}]/geocode[${index + 1}]`;
      remarks.push(
        isSameCode(geocode.value)
          ? warning('same.location-unknown', at, `the SAME code ${geocode.value} names no known county or state`)
          : warning('same.location-format', at, `the SAME code ${quote(geocode.value)} is not six digits, PSSCCC`),
      );
    }),
  );
  return remarks;
});

export const SAME_ADVICE: readonly Rule[] = [eventAgreesWithCode, locationsAreKnown];
