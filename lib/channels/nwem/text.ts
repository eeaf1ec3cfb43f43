// Fits an info's headline, description and instruction to HazCollect's alphabet and limits.
import { nameSome, quote, type Change } from '../../cap/finding.ts';
import type { Info } from '../../cap/model.ts';
import { cutAtSentence, cutAtWord, cutHeadline } from './cutting.ts';
import type { NwemLanguage } from './language.ts';
import { countWords, MAX_HEADLINE, MAX_WORDS } from './limits.ts';
import { toNarrative, type Narrative } from './narrative/alphabet.ts';
import { change, rejected, type Outcome } from '../outcome.ts';

export type Overflow = 'cut' | 'reject';

export const TEXT_FIELDS = ['headline', 'description', 'instruction'] as const;
/** A field that is empty is to be left out. */
export type Texts = Record<(typeof TEXT_FIELDS)[number], string>;

/** Fewer Latin letters than this, in a text that is mostly of another script, are stray names and no message. */
const SHORTEST_MESSAGE = 40;
/** With less room than this, the start of a sentence tells nothing. */
const SHORTEST_FRAGMENT = 20;

export function fitTexts(info: Info, language: NwemLanguage, overflow: Overflow): Outcome<{ texts: Texts }> {
  const texts: Texts = { headline: '', description: '', instruction: '' };
  const changes: Change[] = [];
  const letters = { lost: 0, kept: 0 };
  for (const name of TEXT_FIELDS) {
    const original = info[name] ?? '';
    const narrative = toNarrative(original, language);
    texts[name] = narrative.text;
    letters.lost += narrative.letters.lost;
    letters.kept += narrative.letters.kept;
    if (narrative.text !== original) changes.push(...conversionChanges(name, narrative));
  }
  if (letters.lost > letters.kept && letters.kept < SHORTEST_MESSAGE) {
    return rejected('the text is in a script that HazCollect cannot carry; it takes only Latin letters');
  }

  if (texts.headline.length > MAX_HEADLINE) {
    const { length } = texts.headline;
    texts.headline = cutHeadline(texts.headline, MAX_HEADLINE);
    const message = `headline is cut from ${length} characters to ${texts.headline.length}; the limit is ${MAX_HEADLINE}`;
    changes.push(change('nwem.headline-cut', message));
  }

  const words = countWords(texts.description) + countWords(texts.instruction);
  if (words > MAX_WORDS && overflow === 'reject') {
    return rejected(`description and instruction come to ${words} words; HazCollect allows ${MAX_WORDS}`);
  }
  // The instruction has first call on the room, since it says what to do.
  let room = MAX_WORDS;
  for (const name of ['instruction', 'description'] as const) {
    const whole = texts[name];
    const length = countWords(whole);
    if (length > room) {
      texts[name] = cutAtSentence(whole, room) || (room < SHORTEST_FRAGMENT ? '' : cutAtWord(whole, room));
      const kept = countWords(texts[name]);
      const lost = `${length - kept} of its ${length} words, from ${quote(wordsFrom(whole, kept))}`;
      changes.push(change(`nwem.${name}-cut`, `${name} loses ${lost}; the limit for both texts is ${MAX_WORDS}`));
    }
    room -= countWords(texts[name]);
  }
  return { outcome: 'ready', texts, changes };
}

const wordsFrom = (text: string, first: number): string =>
  text
    .split(/\s+/, first + SHORTEST_FRAGMENT)
    .slice(first)
    .join(' ');

function conversionChanges(name: string, { lost, letters, fragileLinks }: Narrative): Change[] {
  const changes = [change('nwem.alphabet', `${name} is put into capitals, digits and . ... / - +`)];
  if (lost.length > 0) {
    const marked = letters.lost > 0 ? '; the text says where words are omitted' : '';
    const message = `${name} loses ${nameSome(lost.map(quote), 20)}, which HazCollect cannot carry${marked}`;
    changes.push(change('nwem.characters-lost', message));
  }
  if (fragileLinks.length > 0) {
    const message = `in ${name}, ${nameSome(fragileLinks.map(quote), 5)} may not work in capitals`;
    changes.push(change('nwem.link-case', message));
  }
  return changes;
}
