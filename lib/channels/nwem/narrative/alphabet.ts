// The alphabet of NWS narrative text (NWS Instruction 10-1701), and how any text is put into it with its meaning intact.
// Every pattern in this folder is anchored or bounded, so that conversion takes linear time.
// None replaces at every word: V8 holds all the matches at once, which for 4 MiB of text is over 100 MB.
import type { NwemLanguage } from '../language.ts';
import { foldCharacters } from './characters.ts';
import { spellLinks, stripMarkup } from './links.ts';
import { spellNumbers } from './numbers.ts';
import { punctuate, removeQuotes } from './punctuation.ts';
import { spellSymbols } from './symbols.ts';
import { WORDS } from './words.ts';

const FOREIGN = /[^A-Z\d./+\- \t\r\n]/gu;
const OTHER_SCRIPT = /[^\P{L}A-Z]|[^\P{N}\d]/gu;
/** Stands for one letter that cannot be carried. It is free, since folding removes control characters. */
const GAP = '\0';
/** Gaps with nothing between them that could be carried. */
const PASSAGE = /\0[^A-Z\d\n]*\0|\0/g;

/** The characters of a text that are not in the alphabet, once each. */
export function foreignCharacters(text: string): string[] {
  return [...new Set(text.match(FOREIGN))];
}

export interface Narrative {
  text: string;
  /** The emoji, signs and letters of other scripts that could not be carried, once each. */
  lost: string[];
  /** How many letters of other scripts there were, and how many Latin ones. */
  letters: { lost: number; kept: number };
  /** Web addresses whose paths have lower case, which may not work in capitals. */
  fragileLinks: string[];
}

/** Text that is in the alphabet already comes back as it is. */
export function toNarrative(original: string, language: NwemLanguage = 'en'): Narrative {
  if (original.search(FOREIGN) < 0) {
    return { text: original.trim(), lost: [], letters: { lost: 0, kept: countLatin(original) }, fragileLinks: [] };
  }
  const words = WORDS[language];
  const { text: linked, fragileLinks } = spellLinks(foldCharacters(stripMarkup(original), words), words);
  const capitals = linked.toUpperCase();

  const lost = new Set<string>();
  const letters = { lost: 0, kept: countLatin(capitals) };
  const latin = capitals
    .replace(OTHER_SCRIPT, (letter) => {
      lost.add(letter);
      letters.lost++;
      return GAP;
    })
    .replace(PASSAGE, `(${words.omitted})`);

  const spelt = spellSymbols(spellNumbers(removeQuotes(latin), language), words);
  const carried = spelt.replace(/[^A-Z\d./+\- \n,;:!?()]/gu, (sign) => {
    lost.add(sign);
    return ' ';
  });
  return { text: punctuate(carried), lost: [...lost], letters, fragileLinks };
}

function countLatin(text: string): number {
  let count = 0;
  for (const character of text) if (character >= 'A' && character <= 'Z') count++;
  return count;
}
