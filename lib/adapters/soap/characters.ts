// One character that XML forbids would make a whole reply unreadable, and so stop every poll that includes its alert.

/** Stands where part of an alert could not be read. CAP has no such element, so that alert alone is unusable. */
export const lostPart = (why: string): string => `<unreadable>${why}</unreadable>`;

/** A CDATA section, a character reference with any first half before it, or a raw character that XML forbids. */
const SUSPECT =
  // eslint-disable-next-line no-control-regex -- these are the characters that XML forbids
  /<!\[CDATA\[[^]*?(?:\]\]>|$)|(?:&#(?:x[dD][89abAB][\da-fA-F]{2}|5[56]\d{3});)?&#(?:x[\da-fA-F]{1,4}|\d{1,5});|[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g;
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const marked = (character: string): string =>
  lostPart(`U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}, which XML cannot hold`);

/** Joins the halves of a character such as an emoji, which Axis 1.4 writes as two references, and marks what is left. */
export function mendCharacters(xml: string): string {
  return xml.replace(SUSPECT, (found) => {
    if (found.startsWith('<')) return found.replace(FORBIDDEN, (each) => `]]>${marked(each)}<![CDATA[`);
    if (!found.startsWith('&')) return marked(found);
    const text = found.replace(/&#(\w+);/g, (_, number: string) => String.fromCodePoint(Number(`0${number}`)));
    return text.replace(/[^]/gu, (each) =>
      each.search(FORBIDDEN) < 0 ? `&#${each.codePointAt(0) ?? 0};` : marked(each),
    );
  });
}
