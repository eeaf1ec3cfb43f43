const [LF, CR] = [10, 13];

/** The line, from 1, of a place in a text. Lines end as XML has it: with LF, CRLF or CR. */
export function lineAt(text: string, index: number): number {
  let line = 1;
  // Counted in place, since a list of the lines of a large reply would take gigabytes.
  for (let at = 0; at < index; at++) {
    const code = text.charCodeAt(at);
    if (code === CR || (code === LF && text.charCodeAt(at - 1) !== CR)) line++;
  }
  return line;
}
