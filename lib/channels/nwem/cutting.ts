// Shortens narrative text. A cut that is not at a sentence's end is marked with an ellipsis.

const ELLIPSIS = '...';

/** Words whose period ends no sentence. Missing a true end costs only an earlier cut. */
const ABBREVIATION =
  /(?:^|\.)(?:[A-Z]|ST|AVE|RD|DR|BLVD|LN|CT|HWY|RTE?|MT|FT|CO|NO|MRS?|MS|JR|SRA?|SGT|LT|CAPT|GOV|DEPT|APPROX|APT|VS|CARR|BO|URB|JAN|FEB|AUG|SEPT?|OCT|NOV|DEC)\.$/;

interface Span {
  word: string;
  end: number;
}

function firstWords(text: string, most: number): Span[] {
  const spans: Span[] = [];
  for (const { 0: word, index } of text.matchAll(/\S+/g)) {
    if (spans.length === most) break;
    spans.push({ word, end: index + word.length });
  }
  return spans;
}

/** As many whole sentences or paragraphs as fit in a number of words. Empty if not even one does. */
export function cutAtSentence(text: string, room: number): string {
  const last = firstWords(text, room).findLast(({ word, end }) => {
    if (word.endsWith(ELLIPSIS)) return false;
    return /^[ \r]*\n\s*\n/.test(text.slice(end, end + 10)) || (word.endsWith('.') && !ABBREVIATION.test(word));
  });
  return text.slice(0, last?.end ?? 0);
}

export function cutAtWord(text: string, room: number): string {
  return marked(text.slice(0, firstWords(text, room).at(-1)?.end ?? 0));
}

/** Cuts between words, since half of "ROUTE 231" is another road. Words may be joined by an ellipsis. */
export function cutHeadline(text: string, length: number): string {
  const limit = length - ELLIPSIS.length;
  const between = Math.max(...[' ', '\n', ELLIPSIS].map((gap) => text.lastIndexOf(gap, limit)));
  return marked(text.slice(0, between > 0 ? between : limit));
}

function marked(text: string): string {
  return text.replace(/(?<![\s.])[\s.]+$/, '') + ELLIPSIS;
}
