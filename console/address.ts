// Where in the console we are. It is all in the fragment, so the server has one page to serve.
import { key } from './api/request.ts';
import { Watched } from './watched.ts';

export const link = (...parts: string[]): string => `#/${parts.map(encodeURIComponent).join('/')}`;
export const alertLink = (id: string): string => link('alerts', id);

export function goTo(fragment: string): void {
  location.hash = fragment;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function readAddress(): string[] {
  const given = /^#key=(.+)$/.exec(location.hash)?.[1];
  if (given !== undefined) {
    history.replaceState(null, '', link());
    key.set(decoded(given));
  }
  return location.hash.split('/').slice(1).filter(Boolean).map(decoded);
}

export const address = new Watched(readAddress());
addEventListener('hashchange', () => address.set(readAddress()));
