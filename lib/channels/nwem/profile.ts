// Appendix A of the HazCollect interface. An error is what HazCollect would refuse.
import { error, nameSome, quote, repairable, warning, type Remark } from '../../cap/finding.ts';
import { infoPath } from '../../cap/paths.ts';
import { parseReferences } from '../../cap/references.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { instantOf, MINUTE } from '../../cap/time.ts';
import { isBlocked } from '../blocking.ts';
import { AREA_RULES } from './area-rules.ts';
import { NWEM_EVENTS } from './events.ts';
import { LANGUAGE_TAGS, nwemLanguageOf } from './language.ts';
import { countWords, MAX_HEADLINE, MAX_MINUTES, MAX_WORDS, roundUpToStep } from './limits.ts';
import { foreignCharacters } from './narrative/alphabet.ts';
import { parseSenderName } from './sender-name.ts';

const isCap11: Rule = (_alert, version) =>
  version === '1.1' ? [] : [error('nwem.version', '/alert', `this is CAP ${version}; HazCollect takes only CAP 1.1`)];

const notDraft: Rule = ({ status }) =>
  status === 'Draft'
    ? [error('nwem.status', '/alert/status', 'status is Draft; HazCollect takes Actual, Exercise, System and Test')]
    : [];

const notAck: Rule = ({ msgType }) =>
  msgType === 'Ack'
    ? [error('nwem.msg-type', '/alert/msgType', 'msgType is Ack; HazCollect takes Alert, Update, Cancel and Error')]
    : [];

const isSigned: Rule = ({ source }) =>
  source === undefined
    ? [error('nwem.source', '/alert/source', "there is no source; HazCollect signs the product with the sender's name")]
    : [];

const isPublic: Rule = ({ scope }) =>
  scope === 'Restricted' || scope === 'Private'
    ? [error('nwem.scope', '/alert/scope', `scope is ${scope}; HazCollect takes only Public`)]
    : [];

const referencesAnUnexpiredNwem: Rule = ({ msgType, references, sent }) => {
  if (msgType !== 'Update' && msgType !== 'Cancel' && msgType !== 'Error') return [];
  const path = '/alert/references';
  const ages = parseReferences(references).map((earlier) => instantOf(sent) - instantOf(earlier.sent));
  if (ages.length === 0) {
    return [error('nwem.references', path, `this ${msgType} references nothing; HazCollect needs the earlier NWEM`)];
  }
  // Only the server knows what has expired, but no NWEM outlasts the limit.
  const message = `all that this ${msgType} references is ${MAX_MINUTES} minutes old or more, so it has expired`;
  return ages.every((age) => age >= MAX_MINUTES * MINUTE) ? [warning('nwem.references-expired', path, message)] : [];
};

const oneInfo: Rule = ({ info: { length } }) =>
  length === 1
    ? []
    : [error('nwem.info', infoPath(Math.min(length, 1)), `there are ${length} infos; an NWEM has exactly one`)];

const englishOrSpanish = eachInfo((info, path) => {
  const { language } = info;
  if (language !== undefined && Object.values(LANGUAGE_TAGS).includes(language)) return [];
  const at = `${path}/language`;
  const carried = nwemLanguageOf(info);
  if (language !== undefined && carried && /^..-US$/i.test(language)) {
    const message = `language is ${language}; HazCollect spells it ${LANGUAGE_TAGS[carried]}`;
    return [repairable('nwem.language-tag', at, message)];
  }
  const found = language === undefined ? 'there is no language' : `language is ${language}`;
  return [error('nwem.language', at, `${found}; HazCollect needs en-US or sp-US`)];
});

const oneSameCode = eachInfo(({ eventCode }, path) => {
  const remarks = eventCode.flatMap(({ valueName, value }, index): Remark[] => {
    const at = `${path}/eventCode[${index + 1}]`;
    if (valueName !== 'SAME' && valueName !== 'same') {
      const message = `the eventCode is named ${quote(valueName)}; HazCollect takes only "SAME" or "same"`;
      return [error('nwem.event-code-name', `${at}/valueName`, message)];
    }
    const event = NWEM_EVENTS.get(value);
    if (!event) {
      const message = `the event code is ${quote(value)}; HazCollect takes ${[...NWEM_EVENTS.keys()].join(', ')}`;
      return [error('nwem.event-code', `${at}/value`, message)];
    }
    return event.priority === 'not-disseminated'
      ? [warning('nwem.not-disseminated', `${at}/value`, `HazCollect takes ${value}, but does not pass it on`)]
      : [];
  });
  if (eventCode.length === 1) return remarks;
  const message = `there are ${eventCode.length} eventCodes; an NWEM has exactly one, named SAME`;
  return [error('nwem.event-code-count', `${path}/eventCode`, message), ...remarks];
});

const eventNamesItsCode = eachInfo(({ event, eventCode: [first, second] }, path) => {
  const known = first && !second ? NWEM_EVENTS.get(first.value) : undefined;
  if (!known || event === known.name) return [];
  const message = `event is ${quote(event)}; for ${known.code} HazCollect needs exactly "${known.name}"`;
  return [error('nwem.event-name', `${path}/event`, message)];
});

/** HazCollect broadcasts at once, so it refuses another start. In CAP, no `effective` means `sent`. */
const effectiveEqualsSent = eachInfo(({ effective }, path, { sent }) => {
  if (effective === undefined || sent === '' || instantOf(effective) === instantOf(sent)) return [];
  const message = `effective is ${effective}; HazCollect needs it equal to sent, ${sent}`;
  return [error('nwem.effective', `${path}/effective`, message)];
});

const expiresOnAStep = eachInfo(({ expires }, path, { sent }) => {
  const at = `${path}/expires`;
  if (expires === undefined) return [error('nwem.expires-missing', at, 'there is no expires; HazCollect needs one')];
  if (sent === '') return [];
  const minutes = (instantOf(expires) - instantOf(sent)) / MINUTE;
  const found = `expires is ${Number(minutes.toFixed(2))} minutes after sent`;
  if (minutes <= 0 || minutes > MAX_MINUTES) {
    return [error('nwem.expires-range', at, `${found}; HazCollect allows 15 to ${MAX_MINUTES}`)];
  }
  const step = roundUpToStep(minutes);
  const message = `${found}; HazCollect needs steps of 15 up to 120 and of 30 from there, such as ${step}`;
  return step === minutes ? [] : [error('nwem.expires-step', at, message)];
});

const senderNameHasItsForm = eachInfo(({ senderName }, path) => {
  if (senderName !== undefined && parseSenderName(senderName)) return [];
  const found = senderName === undefined ? 'there is no senderName' : `senderName is ${quote(senderName)}`;
  const message = `${found}; HazCollect needs COG,City,ST, with a state's postal code`;
  return [error('nwem.sender-name', `${path}/senderName`, message)];
});

const headlineFits = eachInfo(({ headline = '' }, path) => {
  const message = `headline has ${headline.length} characters; HazCollect allows ${MAX_HEADLINE}`;
  return headline.length > MAX_HEADLINE ? [error('nwem.headline-length', `${path}/headline`, message)] : [];
});

const textFits = eachInfo(({ headline, description, instruction }, path) => {
  const at = `${path}/description`;
  const words = countWords(description) + countWords(instruction);
  if (words === 0 && headline === undefined) {
    return [warning('nwem.text-missing', at, 'there is no text, so the public gets only the name of the event')];
  }
  const message = `description and instruction have ${words} words together; HazCollect allows ${MAX_WORDS}`;
  return words > MAX_WORDS ? [error('nwem.text-length', at, message)] : [];
});

/** No error, since Appendix A's own example has lower case, a comma and quotation marks. */
const textIsInTheAlphabet = eachInfo((info, path) =>
  (['headline', 'description', 'instruction'] as const).flatMap((name) => {
    const foreign = foreignCharacters(info[name] ?? '');
    if (foreign.length === 0) return [];
    const found = nameSome([...new Set(foreign.map((each) => (/[a-z]/.test(each) ? 'lower case' : quote(each))))], 10);
    const message = `${name} has ${found}; narrative text allows only capitals, digits and . ... / - +`;
    return [repairable('nwem.alphabet', `${path}/${name}`, message)];
  }),
);

const notBlocked = eachInfo((info, path, { msgType }) =>
  msgType !== 'Cancel' && isBlocked([info], 'NWEM')
    ? [warning('nwem.blocked', `${path}/parameter`, 'BLOCKCHANNEL keeps this alert off HazCollect')]
    : [],
);

export const NWEM_RULES: readonly Rule[] = [
  isCap11,
  notDraft,
  notAck,
  isSigned,
  isPublic,
  referencesAnUnexpiredNwem,
  oneInfo,
  englishOrSpanish,
  oneSameCode,
  eventNamesItsCode,
  effectiveEqualsSent,
  expiresOnAStep,
  senderNameHasItsForm,
  headlineFits,
  textFits,
  textIsInTheAlphabet,
  notBlocked,
  ...AREA_RULES,
];
