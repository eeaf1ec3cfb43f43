/** Making a format is much slower than using one. */
const formats = new Map<string, Intl.DateTimeFormat>();

/** Such as `CDT`. Throws a RangeError for a name that is no zone. */
export function shortName(timeZone: string, instant: number): string {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'short' });
  formats.set(timeZone, format);
  return format.formatToParts(instant).find(({ type }) => type === 'timeZoneName')?.value ?? '';
}

export function isKnownZone(name: string): boolean {
  try {
    shortName(name, 0);
    return true;
  } catch (fault) {
    if (fault instanceof RangeError) return false;
    throw fault;
  }
}

/** Intl knows some such names, but not as people mean them: its `EST` has no summer, and its `AST` is Alaska. */
export const isAbbreviation = (name: string): boolean => name !== 'UTC' && !name.includes('/');
