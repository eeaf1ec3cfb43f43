// What can be told of a document from its label and its first tag, without loading a parser.

const PROLOG_PIECE = /\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>[]*>/isy;
const START_TAG = /^<(?:[^\s<>/:!?]+:)?([^\s<>/:!?]+)[\s/>]/;
const HEAD_BYTES = 1024;

/** The local name of a document's root, if it starts as XML does. */
export function rootNameOf(text: string): string | undefined {
  let at = (PROLOG_PIECE.lastIndex = 0);
  while (PROLOG_PIECE.test(text)) at = PROLOG_PIECE.lastIndex;
  return START_TAG.exec(text.slice(at, at + 200))?.[1];
}

/** Enough of any encoding that we read to see ASCII markup in it. */
export function markupOf(bytes: Buffer, length = bytes.length): string {
  return bytes.toString('latin1', 0, length).replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, '');
}

/** Quick, and true of nearly every alert. One behind a very long comment needs a closer look. */
export function startsAsAlert(bytes: Buffer): boolean {
  return rootNameOf(markupOf(bytes, HEAD_BYTES)) === 'alert';
}

export function charsetOf(contentType: string | null | undefined): string | undefined {
  return /;\s*charset\s*=\s*"?([\w.:-]{1,40})/i.exec(contentType ?? '')?.[1];
}
