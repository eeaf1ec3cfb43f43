// What WEA asks of CMAMtext and CMAMlongtext.
import { error, repairable, warning } from '../../cap/finding.ts';
import type { Info } from '../../cap/model.ts';
import { parameterValues } from '../../cap/named-values.ts';
import { eachInfo, type Rule } from '../../cap/rules.ts';
import { eachParameter } from '../rule-makers.ts';
import { bannedCharacters, foreignCharacters, nameCharacters } from './alphabet.ts';
import { weaLanguageOf } from './language.ts';
import { characterCount, MAX_LONG_TEXT, MAX_SHORT_TEXT } from './limits.ts';

const NAMES = ['CMAMtext', 'CMAMlongtext'];

const hasText = eachInfo((info, path) =>
  parameterValues(info, 'CMAMtext').length === 0
    ? [repairable('wea.text-missing', `${path}/parameter`, 'there is no CMAMtext, which WEA needs; one is built')]
    : [],
);

export function textFits(code: string, name: string, most: number): Rule {
  return eachParameter(name, (text, at) => {
    const length = characterCount(text);
    return length > most ? [error(code, at, `${name} has ${length} characters; phones take ${most}`)] : [];
  });
}

const oneOfEach = eachInfo((info, path) =>
  NAMES.filter((name) => new Set(parameterValues(info, name)).size > 1).map((name) =>
    error('wea.text-count', `${path}/parameter`, `there are several ${name}s that differ; an info has one`),
  ),
);

const inTheAlphabet = (name: string): Rule =>
  eachParameter(name, (text, at) => {
    const [banned, foreign] = [bannedCharacters(text), foreignCharacters(text)].map(nameCharacters);
    return [
      ...(banned ? [repairable('wea.characters', at, `${name} holds ${banned}, which WEA bans; replaced`)] : []),
      ...(foreign ? [warning('wea.alphabet', at, `${name} holds ${foreign}, which GSM-7 lacks`)] : []),
    ];
  });

const ownTexts = (info: Info): string => NAMES.flatMap((name) => parameterValues(info, name)).join('\n');

const spanishIsTranslated: Rule = (alert, version) => {
  const english = new Set(alert.info.filter((info) => weaLanguageOf(info) === 'en-US').map(ownTexts));
  return eachInfo((info, path) =>
    weaLanguageOf(info) === 'es-US' && ownTexts(info) !== '' && english.has(ownTexts(info))
      ? [warning('wea.untranslated', `${path}/parameter`, 'the Spanish texts for phones are the English ones')]
      : [],
  )(alert, version);
};

export const TEXT_RULES: readonly Rule[] = [
  hasText,
  textFits('wea.text-length', 'CMAMtext', MAX_SHORT_TEXT),
  textFits('wea.long-text-length', 'CMAMlongtext', MAX_LONG_TEXT),
  oneOfEach,
  ...NAMES.map(inTheAlphabet),
  spanishIsTranslated,
];
