import { isAscii, isUtf8 } from 'node:buffer';
import { quote, Unreadable, type FindingList } from './finding.ts';
import { lineAt } from './lines.ts';

type Encoding = 'UTF-8' | 'UTF-16' | 'ISO-8859-1' | 'Windows-1252';

const LABELS: readonly [RegExp, Encoding][] = [
  [/^(utf-?8|(us-)?ascii)$/i, 'UTF-8'],
  [/^(utf-?16([bl]e)?|unicode|ucs-2)$/i, 'UTF-16'],
  [/^(iso[-_]?8859[-_]1|latin-?1|l1)$/i, 'ISO-8859-1'],
  [/^(windows|cp)-?1252$/i, 'Windows-1252'],
];
const STANDARD_LABEL = /^(utf-8|us-ascii|utf-16([bl]e)?|iso-8859-1|latin1|windows-1252)$/i;
const DECLARED_ENCODING = /^(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])([^"'>]*)/;

// Bytes 0x80 to 0x9F. Some releases of Node 20 decode Windows-1252 as Latin-1, so TextDecoder cannot be trusted here.
const WINDOWS_1252 = '€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ';

const encodingOf = (label: string): Encoding | undefined => LABELS.find(([pattern]) => pattern.test(label))?.[1];
const unreadable = (line: number, message: string): Unreadable => new Unreadable('xml.encoding', line, message);

function declaredLabel(text: string): string | undefined {
  return DECLARED_ENCODING.exec(text)?.[2];
}

/** Makes the declaration true of a text that is about to be written as UTF-8. An XML signature survives this. */
export function relabelAsUtf8(xml: string): string {
  return xml.replace(DECLARED_ENCODING, (all, start: string, label: string) =>
    label.toUpperCase() === 'UTF-8' ? all : `${start}UTF-8`,
  );
}

/** Decodes by byte-order mark, then the transport's charset, then the declaration, and never guesses. */
export function decode(input: Uint8Array, charset: string | undefined, findings: FindingList): string {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  const note = (level: 'repairable' | 'warning', message: string): void =>
    findings.add(level, 'xml.encoding-label', () => ({ message, path: '/', line: 1 }));

  const marked = decodeByMark(bytes);
  const declared = declaredLabel(marked?.text ?? bytes.toString('latin1', 0, 1024));
  const { text, encoding } = marked ?? decodeByLabel(bytes, charset, declared);

  if (declared !== undefined && encodingOf(declared) !== encoding) {
    // Notepad leaves the declaration as it was when it saves as "Unicode", and XML parsers put up with that.
    const tolerated = encoding === 'UTF-16' && declared.toUpperCase() === 'UTF-8';
    note(tolerated ? 'warning' : 'repairable', `the declaration says ${quote(declared)}; read as ${encoding}`);
  } else if (declared !== undefined && !STANDARD_LABEL.test(declared)) {
    note('repairable', `${quote(declared)} is not the standard name of ${encoding}`);
  } else if (declared !== undefined && /16[bl]e$/i.test(declared) && /le$/i.test(declared) !== isLittleEndian(bytes)) {
    note('repairable', `the declaration says ${quote(declared)}; read in the other byte order, which the bytes have`);
  } else if (declared !== undefined && /ascii/i.test(declared) && !isAscii(bytes)) {
    note('repairable', `the declaration says ${quote(declared)}; read as UTF-8`);
  } else if (encoding === 'ISO-8859-1' && bytes.some((byte) => byte >= 0x80 && byte <= 0x9f)) {
    note('repairable', 'labelled ISO-8859-1, but holds punctuation that only Windows-1252 has; read as Windows-1252');
  } else if (declared === undefined && encoding === 'UTF-16' && bytes.subarray(0, 2).includes(0)) {
    note('repairable', 'UTF-16 needs a byte-order mark or a declaration; read as UTF-16');
  }
  return text;
}

interface Decoded {
  text: string;
  encoding: Encoding;
}

/** Of UTF-16 that starts with a byte-order mark or an ASCII character. */
const isLittleEndian = (bytes: Buffer): boolean => bytes[0] === 0xff || bytes[1] === 0;

function decodeByMark(bytes: Buffer): Decoded | undefined {
  if (bytes.length < 4) return undefined;
  const start = bytes.readUInt32BE(0);
  if (start >>> 8 === 0xefbbbf) return { text: decodeUtf8(bytes.subarray(3)), encoding: 'UTF-8' };
  if ([0xfffe0000, 0x0000feff, 0x3c000000, 0x0000003c].includes(start)) {
    throw unreadable(1, 'the document is in UTF-32; save it as UTF-8');
  }
  const littleEndian = start >>> 16 === 0xfffe || (bytes[0] !== 0 && bytes[1] === 0 && bytes[3] === 0);
  const bigEndian = start >>> 16 === 0xfeff || (bytes[0] === 0 && bytes[1] !== 0 && bytes[2] === 0);
  if (!littleEndian && !bigEndian) return undefined;
  try {
    const text = new TextDecoder(littleEndian ? 'utf-16le' : 'utf-16be', { fatal: true }).decode(bytes);
    return { text, encoding: 'UTF-16' };
  } catch {
    throw unreadable(1, 'the document starts as UTF-16, but is cut short or damaged');
  }
}

function decodeByLabel(bytes: Buffer, charset: string | undefined, declared: string | undefined): Decoded {
  if (charset !== undefined && declared !== undefined) {
    // HTTP clients often send a default charset whatever the file holds, so the declaration gets its turn.
    // Any bytes pass for Latin-1, so that charset may not overrule a declared encoding which we cannot read.
    if (encodingOf(declared) === undefined && !isUtf8(bytes)) return decodeAs(bytes, declared);
    const [first, second] = isAscii(bytes) ? [declared, charset] : [charset, declared];
    try {
      return decodeAs(bytes, first);
    } catch {
      return decodeAs(bytes, second);
    }
  }
  return decodeAs(bytes, charset ?? declared ?? 'UTF-8');
}

function decodeAs(bytes: Buffer, label: string): Decoded {
  const encoding = encodingOf(label);
  if (encoding === undefined) {
    throw unreadable(1, `the encoding ${quote(label)} is not supported; use UTF-8, UTF-16, ISO-8859-1 or Windows-1252`);
  }
  // Real UTF-16 was recognised by its first bytes. This is .NET's habit of declaring it on a string saved as UTF-8.
  if (encoding === 'UTF-8' || encoding === 'UTF-16') return { text: decodeUtf8(bytes), encoding: 'UTF-8' };

  const latin1 = bytes.toString('latin1');
  if (!isAscii(bytes) && isUtf8(bytes)) {
    throw unreadable(
      lineAt(latin1, latin1.search(/[\x80-\xff]/)),
      `the document is labelled ${label}, but its bytes are UTF-8 and would be garbled; label it encoding="UTF-8"`,
    );
  }
  const text = latin1.replace(/[\x80-\x9f]/g, (control, index: number) => {
    const character = WINDOWS_1252.charAt(control.charCodeAt(0) - 0x80);
    if (character !== '\0') return character;
    throw unreadable(lineAt(latin1, index), `byte ${hex(control.charCodeAt(0))} is no character of ${label}`);
  });
  return { text, encoding };
}

function decodeUtf8(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const at = firstBadByte(bytes);
  throw unreadable(
    lineAt(bytes.toString('latin1'), at),
    `byte ${hex(bytes.at(at) ?? 0)} is not UTF-8; save the document as UTF-8, or declare the encoding that it has, ` +
      'such as <?xml version="1.0" encoding="Windows-1252"?>',
  );
}

/** Decoding puts U+FFFD where the fault is. The first bytes of that may equal the faulty ones, so step back. */
function firstBadByte(bytes: Buffer): number {
  const mended = Buffer.from(bytes.toString('utf8'));
  let at = mended.findIndex((byte, index) => byte !== bytes[index]);
  while ((mended.readUInt8(at) & 0xc0) === 0x80) at--;
  return at;
}

function hex(byte: number): string {
  return `0x${byte.toString(16).toUpperCase().padStart(2, '0')}`;
}
