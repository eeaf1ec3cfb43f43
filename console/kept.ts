// What outlives a reload. A browser may forbid storage, and the console then works without it.

export interface Kept<Value> {
  read(): Value | undefined;
  write(value: Value | undefined): void;
}

/** `sessionStorage` ends with the tab; `localStorage` does not. */
export function kept<Value>(name: string, where: 'sessionStorage' | 'localStorage' = 'sessionStorage'): Kept<Value> {
  const item = `capgw.${name}`;
  return {
    read() {
      try {
        return (JSON.parse(window[where].getItem(item) ?? 'null') as Value | null) ?? undefined;
      } catch {
        return undefined;
      }
    },
    write(value) {
      try {
        if (value === undefined) window[where].removeItem(item);
        else window[where].setItem(item, JSON.stringify(value));
      } catch (fault) {
        console.warn(`${item} will not outlive a reload`, fault);
      }
    },
  };
}
