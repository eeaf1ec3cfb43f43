/** The line, from 1, of a place in a text. Lines end as XML has it: with LF, CRLF or CR. */
export function lineAt(text: string, index: number): number {
  return text.slice(0, index).split(/\r\n?|\n/).length;
}
