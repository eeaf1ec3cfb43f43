import type { Alert, Info } from '../../cap/model.ts';
import { stateByPostal } from '../../geo/ugc.ts';

/** The parts of an NWEM's senderName, `COG,City,ST`. */
export interface SenderName {
  cog: string;
  city: string;
  state: string;
}

export const SENDER_NAME_RULE = 'must be COG,City,ST, such as "Example County EMA,Owensboro,KY"';

/** Nothing for a name of another form, or whose state is not a postal code in capitals. */
export function parseSenderName(text: string): SenderName | undefined {
  const [cog, city, state = '', ...more] = text.split(',', 4).map((part) => part.trim());
  return cog && city && stateByPostal(state) && more.length === 0 ? { cog, city, state } : undefined;
}

export function formatSenderName({ cog, city, state }: SenderName): string {
  return [cog, city, state].map(withoutCommas).join(',');
}

const withoutCommas = (text: string): string => text.replace(/[\s,]+/g, ' ').trim();

/** Who issued an alert, in its own words. IPAWS has `COG id,COG name,requesting agency`, of which the last is wanted. */
export function agencyOf({ sender }: Alert, { senderName = '' }: Info): string {
  const requester = /^\d+,[^,]*,(.*)$/s.exec(senderName)?.[1] ?? '';
  return withoutCommas(requester) || withoutCommas(senderName) || sender;
}
