// Ordinary CAP to CAP 1.2 that keeps the IPAWS profile.
import { convert } from '../../cap/convert.ts';
import { quote, type Change } from '../../cap/finding.ts';
import type { Alert, Info, NamedValue, Resource } from '../../cap/model.ts';
import { isNamed, primaryLanguage } from '../../cap/named-values.ts';
import { channelsIn } from '../blocking.ts';
import { isBroadcastAudio } from '../eas/audio.ts';
import { lostLocations } from '../eas/losses.ts';
import { firstParameter } from '../eas/parameters.ts';
import { change, distinct, rejected, skipped, type Outcome } from '../outcome.ts';
import { brokenRules } from '../rule-makers.ts';
import { withEveryLocationFirst, withSameGeocodes } from './areas.ts';
import { isMeantFor } from './audience.ts';
import { BROADCAST_CONTENT, PROFILE_CODE } from './common-rules.ts';
import { BROADCAST_TYPE, IPAWS_RULES } from './profile.ts';

/** `alert` is to be written as CAP 1.2. Its sender, identifier and sent are the original's. */
export type IpawsAdaptation = Outcome<{ alert: Alert }>;

/** Adapting the result again gives the same alert. */
export function adaptToIpaws(original: Alert): IpawsAdaptation {
  const notForIpaws = whyNotForIpaws(original);
  if (notForIpaws !== undefined) return skipped(notForIpaws);

  const changes: Change[] = [];
  let { code } = original;
  if (!code.includes(PROFILE_CODE)) {
    code = [...code, PROFILE_CODE];
    changes.push(change('ipaws.code-added', `the code ${PROFILE_CODE} is added`));
  }
  const ofInfos: Change[] = [];
  const converted = convert(
    { ...original, code, info: original.info.map((info) => fit(info, original, ofInfos)) },
    '1.2',
  );
  const broken = brokenRules(IPAWS_RULES, converted.alert);
  if (broken === undefined) {
    return {
      outcome: 'ready',
      alert: converted.alert,
      changes: distinct([...changes, ...ofInfos, ...converted.changes]),
    };
  }
  if (original.msgType !== 'Cancel' || original.info.length === 0) return rejected(broken);

  // A Cancel needs no info, so a fault in one must not keep a warning in force.
  const bare = adaptToIpaws({ ...original, info: [] });
  const dropped = change('ipaws.info-dropped', `the Cancel goes without its info, which breaks the profile: ${broken}`);
  return bare.outcome === 'ready' ? { ...bare, changes: [...bare.changes, dropped] } : bare;
}

function whyNotForIpaws({ status, scope, msgType }: Alert): string | undefined {
  if (status === 'Draft') return 'status is Draft, which IPAWS does not take';
  if (msgType === 'Ack' || msgType === 'Error') return `msgType is ${msgType}; IPAWS takes Alert, Update and Cancel`;
  if (scope === 'Public' && status !== 'Actual') {
    return `status is ${status}; IPAWS takes a Public message only as Actual, even for a test`;
  }
  return undefined;
}

function fit(original: Info, alert: Alert, changes: Change[]): Info {
  let info: Info = {
    ...original,
    eventCode: original.eventCode.flatMap((pair) => spelt(pair, ['SAME'], changes)),
    parameter: original.parameter.flatMap((pair) => spelt(pair, ['EAS-ORG', 'BLOCKCHANNEL'], changes)),
    resource: original.resource.map((resource) => fitAudio(resource, changes)),
    area: original.area.map((area) => withSameGeocodes(area, changes, 'ipaws')),
  };
  if (info.language !== undefined && primaryLanguage(info.language) === 'es' && !/^es/i.test(info.language)) {
    changes.push(change('ipaws.language', `the language ${info.language} goes as es-US`));
    info.language = 'es-US';
  }
  if (isMeantFor(alert, info, 'EAS', 'NWEM') && firstParameter(info, 'EAS-ORG') === undefined) {
    changes.push(change('ipaws.originator-assumed', 'there is no EAS-ORG, so CIV is added'));
    const others = info.parameter.filter((pair) => !isNamed(pair, 'EAS-ORG'));
    info.parameter = [...others, { valueName: 'EAS-ORG', value: 'CIV' }];
  }
  if (!isMeantFor(alert, info, 'EAS')) return info;

  info = withEveryLocationFirst(info, changes);
  const lost = lostLocations(info);
  if (lost !== undefined) changes.push(change('ipaws.eas-locations', `IPAWS gets every code, but on EAS ${lost}`));
  return info;
}

/** We read these in any letter case, and a list of blocks too. IPAWS might not, and then air what was blocked. */
function spelt(pair: NamedValue, names: readonly string[], changes: Change[]): NamedValue[] {
  const valueName = names.find((name) => isNamed(pair, name));
  if (valueName === undefined || pair.value === '') return [pair];
  const capitals = pair.value.toUpperCase();
  const values = valueName === 'BLOCKCHANNEL' ? channelsIn(capitals) : [capitals];
  if (valueName === pair.valueName && values[0] === pair.value) return [pair];
  const message = `${pair.valueName} ${quote(pair.value)} goes as ${valueName} ${values.map(quote).join(' and ')}`;
  changes.push(change('ipaws.spelling', message));
  return values.map((value) => ({ valueName, value }));
}

function fitAudio(resource: Resource, changes: Change[]): Resource {
  if (!isBroadcastAudio(resource)) return resource;
  const mimeType = profileTypeOf(resource);
  if (mimeType === undefined) return resource;
  if (mimeType === resource.mimeType && resource.resourceDesc === BROADCAST_CONTENT) return resource;
  const message = `the audio ${quote(resource.resourceDesc)} goes as "${BROADCAST_CONTENT}", of the type ${mimeType}`;
  changes.push(change('ipaws.audio', message));
  return { ...resource, resourceDesc: BROADCAST_CONTENT, mimeType };
}

function profileTypeOf({ resourceDesc, mimeType = '' }: Resource): string | undefined {
  if (BROADCAST_TYPE.test(mimeType)) return mimeType;
  const format = /^audio\/.*(mpeg|mp3)/i.test(mimeType) ? 'mp3' : /^audio\/.*wav/i.test(mimeType) ? 'wav' : undefined;
  return format && `audio/x-ipaws-${/streaming/i.test(resourceDesc) ? 'streaming-' : ''}audio-${format}`;
}
