// Ordinary CAP to an NWEM that keeps every rule of Appendix A of the HazCollect interface.
import { convert } from '../../cap/convert.ts';
import { quote, type Change } from '../../cap/finding.ts';
import type { Alert, Info } from '../../cap/model.ts';
import { parseReferences } from '../../cap/references.ts';
import { instantOf } from '../../cap/time.ts';
import { isAbsoluteUri } from '../../cap/uri.ts';
import { isBlocked } from '../blocking.ts';
import { Authority, type AuthorisedArea } from './authority.ts';
import { chooseInfo } from './choice.ts';
import { followEarlier, type Followed } from './follow.ts';
import { change, skipped, type Outcome } from '../outcome.ts';
import { fitSignature, type Signer } from './signature.ts';
import { fitTexts, type Overflow, type Texts } from './text.ts';

export type { AuthorisedArea } from './authority.ts';

export interface NwemOptions extends Signer {
  /** The info to prefer, `en-US` by default. Spanish (`es-US` or `sp-US`) is used only for Puerto Rico. */
  language?: string | undefined;
  /** What to do with more than 160 words: `cut` by default. A Cancel is always cut, never refused. */
  overflow?: Overflow | undefined;
  /** The rows of getNWEMAuxData. Without them no area is dropped, and counties have the Census's names. */
  authority?: readonly AuthorisedArea[] | undefined;
}

export type Adaptation = Outcome<{
  /** To be written as CAP 1.1. Its sender, identifier and sent are the original's. */
  alert: Alert;
  /** When the NWEM expires, which may be before or after the original does. */
  expiresAt: number;
}>;

/** Judges the alert as of its own `sent`. Adapting the result again, with the same options, changes nothing. */
export function adaptToNwem(original: Alert, options: NwemOptions = {}): Adaptation {
  const notForHazCollect = whyNotForHazCollect(original);
  if (notForHazCollect !== undefined) return skipped(notForHazCollect);
  const followed: Followed =
    parseReferences(original.references).length === 0
      ? followEarlier(original, [])
      : { outcome: 'ready', alert: original, changes: [] };
  if (followed.outcome !== 'ready') return followed;

  const { alert } = followed;
  const authority = new Authority(options.authority);
  const choice = chooseInfo(alert, options.language ?? 'en-US', authority);
  if (choice.outcome !== 'ready') return choice;
  const signature = fitSignature(alert, choice, authority, options);
  if (signature.outcome !== 'ready') return signature;
  const text = fitTexts(choice.info, choice.language, alert.msgType === 'Cancel' ? 'cut' : (options.overflow ?? 'cut'));
  if (text.outcome !== 'ready') return text;

  const linked = withWholeLinksOnly(choice.info);
  const info = withTexts({ ...linked.info, senderName: signature.senderName }, text.texts);
  const converted = convert({ ...alert, source: signature.source, info: [info] }, '1.1');
  return {
    outcome: 'ready',
    alert: converted.alert,
    expiresAt: instantOf(choice.info.expires),
    changes: [followed, choice, signature, text, linked, converted].flatMap(({ changes }) => changes),
  };
}

function whyNotForHazCollect({ status, scope, msgType, info }: Alert): string | undefined {
  if (status === 'Draft') return 'status is Draft, which HazCollect does not take';
  if (scope !== 'Public') return `scope is ${scope}; HazCollect takes only Public`;
  if (msgType === 'Ack') return 'msgType is Ack; HazCollect takes Alert, Update, Cancel and Error';
  // Whoever got a warning must hear that it is over, whatever the Cancel blocks.
  const blocked = msgType !== 'Cancel' && isBlocked(info, 'NWEM');
  return blocked ? 'the sender blocked this channel, with BLOCKCHANNEL NWEM' : undefined;
}

function withTexts(original: Info, { headline, description, instruction }: Texts): Info {
  const info: Info = { ...original, headline, description, instruction };
  if (headline === '') delete info.headline;
  if (description === '') delete info.description;
  if (instruction === '') delete info.instruction;
  return info;
}

/**
 * HazCollect uses no resource, and embedded audio would make every post and poll megabytes long. Links stay, if they
 * are whole: Apache Axis refuses a post that has a relative one.
 */
function withWholeLinksOnly(original: Info): { info: Info; changes: Change[] } {
  const changes: Change[] = [];
  const resource = original.resource.flatMap(({ derefUri, ...link }) => {
    const isRelative = link.uri !== undefined && !isAbsoluteUri(link.uri);
    if (derefUri === undefined && !isRelative) return [link];
    const hasLink = link.uri !== undefined && !isRelative;
    const what = `${hasLink ? 'the embedded copy of' : 'the resource'} ${quote(link.resourceDesc)}`;
    changes.push(change('nwem.resource-dropped', `${what} is left out: HazCollect carries only text and whole links`));
    return hasLink ? [link] : [];
  });
  const info = { ...original, resource };
  if (info.web !== undefined && !isAbsoluteUri(info.web)) {
    changes.push(change('nwem.web-dropped', `web, ${quote(info.web)}, is left out: it is not a whole link`));
    delete info.web;
  }
  return { info, changes };
}
