// Who is signed in, and what the key allows. The gateway enforces this; the console only avoids offering the rest.
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Client } from './api/shapes.ts';

export const SignedIn = createContext<Client>({ name: '', roles: [], senders: [] });

export const useClient = (): Client => useContext(SignedIn);

export const mayPostAs = ({ roles, senders }: Client, sender: string): boolean =>
  roles.includes('post') && (senders.includes('*') || senders.includes(sender));
