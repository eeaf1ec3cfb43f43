import { nameSome } from '../../cap/finding.ts';
import { notice, ok, problem, type Checkup, type Probe, type Result } from '../../gateway/checkup.ts';
import { LOGIN_SETTINGS, type Login } from '../dm-open/login.ts';
import { failedCall } from '../soap/failed-call.ts';
import type { PostingSettings } from './prepare.ts';
import type { Surveyor } from './survey.ts';

export async function check(
  login: Login,
  surveyor: Surveyor,
  { cogId, cogs: wanted }: PostingSettings,
  probe: Probe,
): Promise<Checkup> {
  const results: Result[] = [await login.check(probe)];
  if (results[0]?.level === 'problem') return { results };
  try {
    const client = await login.client();
    const areas = (await surveyor.readAuthority(probe)) ?? [];
    const counties = areas.filter(({ geoType }) => geoType === 'county').length;
    const states = nameSome([...new Set(areas.map(({ state }) => state))]);
    results.push(
      areas.length > 0
        ? ok('authority', `${counties} counties and ${areas.length - counties} zones, in ${states}`)
        : problem('authority', `COG ${cogId} may not post NWEMs for any place; ask the NWS to authorise it`),
    );

    const cogs = (await client.getCogs(probe.signal)).filter(({ id }) => id !== cogId);
    const unknown = wanted.filter((id) => id !== cogId && cogs.every((cog) => cog.id !== id));
    if (unknown.length > 0)
      results.push(problem('authority', `COG ${cogId} may not post to ${unknown.join(', ')}; take that out of cogs`));

    const serverMode = await client.getHCSMode(probe.signal);
    const said = `HazCollect is in ${serverMode} mode`;
    results.push(
      serverMode === 'Active' ? ok('mode', said) : notice('mode', `${said}, so no Actual alert reaches the public`),
    );
    return { results, directory: { areas, cogs, serverMode } };
  } catch (fault) {
    return { results: [...results, failedCall(fault, LOGIN_SETTINGS)] };
  }
}
