// Narrative text has the period and the ellipsis, and no other stop. The text is in capitals already.

/** Leaves a mark that follows a number and closes no quotation, since that is feet or inches. */
export function removeQuotes(text: string): string {
  return (
    text
      // Without their apostrophes these are other words: WELL, HELL, SHELL, ILL and WERE.
      .replace(/\b(WE|HE|SHE|I)'LL\b/g, '$1 WILL')
      .replace(/\bWE'RE\b/g, 'WE ARE')
      .replace(/(?<=[A-Z])'(?=[A-Z])|(?<=(?<!° ?[\d.]{0,8})\d)'(?=S\b)/g, '')
      .replace(/(?<![A-Z\d'])"(?! )([^"]*)"/g, '$1')
      // The mark in '98 opens nothing.
      .replace(/(?<![A-Z\d])'(?! |\d\d\b)([^'\n]{1,200})'(?!\d)/g, '$1')
  );
}

/** Turns each run of stops, pauses and brackets into one period or one ellipsis, and tidies the whitespace. */
export function punctuate(text: string): string {
  return text
    .replace(/(?<=[A-Z])\((E?S)\)/g, '/$1')
    .replace(/ {2,}/g, ' ')
    .replace(/ ?\n ?/g, '\n')
    .trim()
    .replace(/(?! [^ .,;:!?()])[ .,;:!?()]+/g, (run, at: number, all: string) =>
      stopFor(run, all.charAt(at - 1), all.charAt(at + run.length)),
    )
    .replace(/ \n/g, '\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}

/** `previous` and `next` are the characters round the run, empty at the ends of the text. */
function stopFor(run: string, previous: string, next: string): string {
  // Spelling a sign out leaves a space before the period that followed it.
  if (/^[ .]+$/.test(run)) return /^ \. ?$/.test(run) && !/\d/.test(run.endsWith('.') ? next : '') ? run.slice(1) : run;
  if (previous === '' || previous === '\n') return '';
  const marks = run.replace(/[ ()]/g, '');
  if (marks === '') return next === '' ? '' : '...';
  // A period would turn a question into a statement.
  return /^[.!]+$/.test(marks) && !marks.includes('...') ? '. ' : '...';
}
