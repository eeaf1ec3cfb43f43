import type { Summary } from '../api/shapes.ts';

/** The API's reasons are clauses. One that starts with a name such as `getAlert`, or with an address, keeps its spelling. */
export function sentence(clause: string): string {
  return (
    clause.replace(/^[a-z](?=[a-z]*\b)(?!\S*@)/, (first) => first.toUpperCase()) + (/[.!?]$/.test(clause) ? '' : '.')
  );
}

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`;

/** A Cancel or an Ack often has no info, and so no event. */
export const titleOf = ({ event, msgType, identifier }: Summary): string => event ?? `${msgType} ${identifier}`;
