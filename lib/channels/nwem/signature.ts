// Who an NWEM says that it is from: senderName heads the product, and source signs it.
import { quote, type Change } from '../../cap/finding.ts';
import type { Alert } from '../../cap/model.ts';
import { stateByPostal } from '../../geo/ugc.ts';
import type { Authority } from './authority.ts';
import type { Choice } from './choice.ts';
import { change, rejected, type Outcome } from '../outcome.ts';
import { agencyOf, formatSenderName, parseSenderName, type SenderName } from './sender-name.ts';

export interface Signer {
  /** `COG,City,ST`. By default the alert's own if it has that form, else one built from its agency and first place. */
  senderName?: string | undefined;
  /** The login, which signs an alert that has no `source`. By default the COG's name does. */
  source?: string | undefined;
}

export function fitSignature(
  alert: Alert,
  choice: Choice,
  authority: Authority,
  signer: Signer,
): Outcome<{ senderName: string; source: string }> {
  const own = choice.info.senderName;
  const given = parseSenderName(signer.senderName ?? own ?? '');
  if (signer.senderName !== undefined && !given) {
    return rejected(`the sender name ${quote(signer.senderName)} is not COG,City,ST, with a state's postal code`);
  }
  const name = given ?? builtName(alert, choice, authority);
  if (!name) return rejected('no area is in a state, so a senderName cannot be built; give one as COG,City,ST');

  const changes: Change[] = [];
  const senderName = formatSenderName(name);
  if (senderName !== own) {
    const message = `senderName was ${own === undefined ? 'absent' : quote(own)}, and is ${quote(senderName)}`;
    const built = `${message}; its place is the first that is warned, since the agency's city is not known`;
    changes.push(given ? change('nwem.sender-name', message) : change('nwem.sender-name-built', built));
  }
  const source = alert.source ?? (signer.source?.trim() || name.cog);
  if (alert.source === undefined) changes.push(change('nwem.source', `there is no source; ${quote(source)} signs`));
  return { outcome: 'ready', senderName, source, changes };
}

function builtName(alert: Alert, { info, places, wholeStates }: Choice, authority: Authority): SenderName | undefined {
  for (const place of places) {
    const state = stateByPostal(place.state);
    if (!state) continue;
    // A statewide alert has no more to do with the state's first county than with any other.
    const county = place.geoType === 'county' && !wholeStates.includes(state) ? authority.nameOf(place) : undefined;
    return { cog: agencyOf(alert, info), city: county ?? state.name, state: state.postal };
  }
  return undefined;
}
