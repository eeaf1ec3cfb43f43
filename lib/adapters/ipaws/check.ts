import { nameSome } from '../../cap/finding.ts';
import { checkCredentials, type Credentials } from '../../cap/signature/credentials.ts';
import { notice, ok, problem, type Checkup, type Probe, type Result } from '../../gateway/checkup.ts';
import { failedCall } from '../soap/failed-call.ts';
import type { IpawsClient } from './client.ts';
import type { CogProfile } from './replies.ts';
import { namesCog } from './service.ts';

export async function check(
  client: IpawsClient,
  cogId: number,
  credentials: Credentials,
  { now, signal }: Probe,
): Promise<Checkup> {
  const checked = checkCredentials(credentials, now);
  const certificateExpiresAt = checked.signer && Date.parse(checked.signer.validTo);
  const only = (result: Result): Checkup => ({ results: [result], certificateExpiresAt });
  if (!checked.usable) return only(problem('certificate', `${checked.reason}; ask FEMA for a new one`));
  const { subject, commonName, validTo } = checked.signer;
  if (!namesCog(commonName, cogId))
    return only(
      problem('certificate', `it is of ${subject}, which does not name the COG ${cogId}; check cogId and certificate`),
    );

  const results = [
    checked.notice ? notice('certificate', checked.notice) : ok('certificate', `${subject}, until ${validTo}`),
  ];
  try {
    await client.getAck(signal);
    results.push(ok('login', `as COG ${cogId}`));
    results.push(authorityIn(await client.getCOGProfile(signal)));
  } catch (fault) {
    results.push(failedCall(fault, 'cogId, user and certificate'));
  }
  return { results, certificateExpiresAt };
}

function authorityIn({ cogId, enabled, eventCodes, geocodes, fields }: CogProfile): Result {
  if (enabled === false) return problem('authority', `COG ${cogId} is not enabled; ask FEMA's IPAWS office`);
  const listed = (codes: string[], all: string | undefined): string =>
    all === 'Y' ? 'any' : nameSome([...new Set(codes)], 20) || 'none';
  const events = listed(
    eventCodes.map(({ code }) => code),
    fields.allEventCode,
  );
  const places = listed(geocodes, fields.allGeoCode);
  return ([events, places].includes('none') ? notice : ok)('authority', `events: ${events}; places: ${places}`);
}
