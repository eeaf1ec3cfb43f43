// The numbers of Appendix A of the HazCollect interface.

export const MAX_HEADLINE = 160;
/** Of description and instruction together. */
export const MAX_WORDS = 160;
export const MAX_MINUTES = 360;

/** A word is whatever stands between whitespace. */
export function countWords(text = ''): number {
  const word = /\S+/g;
  let count = 0;
  while (word.test(text)) count++;
  return count;
}

/** The first step at or after a duration: steps are 15 minutes up to 120, and 30 from there. EAS changes over at 60. */
export function roundUpToStep(minutes: number): number {
  const step = minutes <= 120 ? 15 : 30;
  return Math.ceil(minutes / step) * step;
}
