/** A document's text, to show. The gateway gets the bytes, and it alone judges their encoding. */
export function decodeForShow(bytes: Uint8Array, contentType = ''): string {
  if (bytes[0] === 0xff || (bytes[0] !== 0 && bytes[1] === 0)) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const western = new TextDecoder('windows-1252').decode(bytes);
    const isLabelled = /(charset|encoding)\s*=\s*["']?(iso|latin|windows|cp|l1)/i;
    return isLabelled.test(contentType + western.slice(0, 200)) ? western : new TextDecoder().decode(bytes);
  }
}
