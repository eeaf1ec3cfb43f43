// A short cut for the XML that nearly every alert is. It jumps from tag to tag, where saxes visits each character.
// It judges nothing: at anything unusual or wrong it gives up, and saxes reads the document instead.
import {
  addElement,
  dropBlankText,
  isXmlSpace,
  MAX_DEPTH,
  mostElementsIn,
  type WrittenAttribute,
  type XmlElement,
} from './xml-element.ts';

const USUAL_CHARACTERS = /[\t\n\r -\ud7ff\ue000-\ufffd]*/y;
const DECLARATION =
  /<\?xml version ?= ?(["'])1\.0\1( encoding ?= ?(["'])[A-Za-z][\w.-]*\3)?( standalone ?= ?(["'])(yes|no)\5)? ?\?>/y;
const NAME = /[A-Za-z_][\w.:-]*/y;
const ATTRIBUTE = /[ \t\n]+([A-Za-z_][\w.:-]*) ?= ?(?:"([^"<&\t\n]*)"|'([^'<&\t\n]*)')/y;
const TAG_END = /[ \t\n]*\/?>/y;
const COMMENT = /<!--.*?--/sy;
const STYLESHEET = /<\?xml-stylesheet .*?\?>/sy;
const REFERENCE = /&(?:(\w+);|#(\d{1,5});|#x([\da-fA-F]{1,4});)?/g;
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));
const [EXCLAMATION, SLASH, LESS, GREATER, QUESTION] = [33, 47, 60, 62, 63];

/** The tree that `parseFullXml` would give, or nothing. */
export function parsePlainXml(text: string, linesBefore: number): XmlElement | undefined {
  if (!isUsual(text)) return undefined;
  return new Scanner(text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text, linesBefore).readDocument();
}

/** Running over the usual characters is quicker than searching for another. */
function isUsual(text: string): boolean {
  USUAL_CHARACTERS.lastIndex = 0;
  USUAL_CHARACTERS.test(text);
  return USUAL_CHARACTERS.lastIndex === text.length;
}

/** Each `read` and `skip` method moves past what it is named for, or gives false. */
class Scanner {
  private readonly text: string;
  private at = 0;
  private line: number;
  private room: number;
  private nextNewline: number;
  private nextAmpersand: number;
  private readonly hasCdataEnd: boolean;
  private root: XmlElement | undefined;
  private current: XmlElement | undefined;
  private readonly openNames: string[] = [];

  constructor(text: string, linesBefore: number) {
    this.text = text;
    this.line = linesBefore + 1;
    this.room = mostElementsIn(text);
    this.nextNewline = text.indexOf('\n');
    this.nextAmpersand = text.indexOf('&');
    this.hasCdataEnd = text.includes(']]>');
  }

  readDocument(): XmlElement | undefined {
    this.skip(DECLARATION);
    while (this.readText() && this.at < this.text.length) {
      if (!this.readMarkup()) return undefined;
    }
    return this.at === this.text.length && !this.current ? this.root : undefined;
  }

  private readText(): boolean {
    const { text, current } = this;
    let end = this.at;
    while (end < text.length && isXmlSpace(text.charCodeAt(end))) end++;
    // Whitespace between elements is not kept, so most of it need not be cut out.
    if (end === text.length || (text.charCodeAt(end) === LESS && (!current || current.children))) {
      this.at = end;
      return true;
    }
    end = text.indexOf('<', end);
    if (!current || current.children || end < 0) return false;

    let piece: string | undefined = text.slice(this.at, end);
    this.at = end;
    if (this.hasCdataEnd && piece.includes(']]>')) return false;
    if (this.nextAmpersand >= 0 && this.nextAmpersand < end) {
      this.nextAmpersand = this.text.indexOf('&', end);
      piece = resolveReferences(piece);
    }
    if (piece === undefined) return false;
    current.text += piece;
    return true;
  }

  private readMarkup(): boolean {
    switch (this.text.charCodeAt(this.at + 1)) {
      case SLASH:
        return this.readEndTag();
      case EXCLAMATION:
        return this.skip(COMMENT) ? this.text.charCodeAt(this.at++) === GREATER : this.readCdata();
      case QUESTION:
        return this.skip(STYLESHEET);
      default:
        return this.readStartTag();
    }
  }

  private readStartTag(): boolean {
    if (--this.room < 0) return false;
    const start = ++this.at;
    if ((this.root && !this.current) || this.openNames.length === MAX_DEPTH || !this.skip(NAME)) return false;
    const name = this.text.slice(start, this.at);
    let attributes: WrittenAttribute[] | undefined;
    if (this.text.charCodeAt(this.at) === GREATER) this.at++;
    else if (!(attributes = this.readAttributes()) || !this.skip(TAG_END)) return false;

    if (this.current && !this.current.children && !dropBlankText(this.current)) return false;
    const element = addElement(name, attributes, this.current, this.countLines());
    this.root ??= element;
    if (this.text.charCodeAt(this.at - 2) === SLASH) return true;
    this.current = element;
    this.openNames.push(name);
    return true;
  }

  private readAttributes(): WrittenAttribute[] | undefined {
    const attributes = new Map<string, WrittenAttribute>();
    ATTRIBUTE.lastIndex = this.at;
    for (let match; (match = ATTRIBUTE.exec(this.text)); this.at = ATTRIBUTE.lastIndex) {
      const name = match[1] as string;
      if (attributes.has(name)) return undefined;
      attributes.set(name, { name, value: match[2] ?? match[3] ?? '' });
    }
    return [...attributes.values()];
  }

  private readEndTag(): boolean {
    const name = this.openNames.pop();
    if (name === undefined) return false;
    const start = this.at + '</'.length;
    const end = start + name.length;
    this.at = end + 1;
    this.current = this.current?.parent;
    return this.text.charCodeAt(end) === GREATER && this.text.slice(start, end) === name;
  }

  private readCdata(): boolean {
    const end = this.text.indexOf(']]>', this.at);
    if (!this.current || this.current.children || end < 0 || !this.text.startsWith('<![CDATA[', this.at)) return false;
    this.current.text += this.text.slice(this.at + '<![CDATA['.length, end);
    this.current.hasCdata = true;
    this.at = end + ']]>'.length;
    return true;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private countLines(): number {
    while (this.nextNewline >= 0 && this.nextNewline < this.at) {
      this.line++;
      this.nextNewline = this.text.indexOf('\n', this.nextNewline + 1);
    }
    return this.line;
  }
}

function resolveReferences(piece: string): string | undefined {
  const resolved = piece.replace(REFERENCE, (_, entity?: string, decimal?: string, hexadecimal?: string) => {
    const code = decimal === undefined ? parseInt(hexadecimal ?? '0', 16) : Number(decimal);
    return (entity === undefined ? String.fromCodePoint(code) : ENTITIES.get(entity)) ?? '\0';
  });
  // Whatever is no reference has become U+0000.
  return isUsual(resolved) ? resolved : undefined;
}
