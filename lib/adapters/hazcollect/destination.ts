import { isDisseminated, SERVER_MODES } from '../../channels/nwem/dissemination.ts';
import { backlogRank, NWEM_EVENTS } from '../../channels/nwem/events.ts';
import { nwemEventOf } from '../../channels/nwem/event-code.ts';
import { STATUSES, type Alert } from '../../cap/model.ts';
import { namesPlaces } from '../../channels/nwem/places.ts';
import { destinationSettings, type Audience, type Destination } from '../../gateway/destination.ts';
import { derivingGeocodes, type Reader } from '../derive-geocodes.ts';
import { DM_OPEN, Login } from '../dm-open/login.ts';
import type { ReadSecret } from '../settings.ts';
import { check } from './check.ts';
import { confirm, post } from './post.ts';
import { prepare, type Facts, type Payload } from './prepare.ts';
import { Surveyor } from './survey.ts';
import type { Settings } from './settings.ts';

const HAZCOLLECT_READER: Reader = { reads: namesPlaces };

const AUDIENCE: Audience = {
  whom: 'NOAA Weather Radio listeners and the stations that relay it, through HazCollect',
  gate: {
    system: 'HazCollect',
    eventsKeptBack: [...NWEM_EVENTS].flatMap(([code, { priority }]) => (priority === 'not-disseminated' ? code : [])),
    modes: SERVER_MODES.map((name) => ({ name, statuses: STATUSES.filter((status) => isDisseminated(name, status)) })),
  },
};

export function create(settings: Settings, readSecret: ReadSecret): Destination<Payload, Facts> {
  const login = new Login(settings, readSecret);
  const surveyor = new Surveyor(login, settings);
  const destination: Destination<Payload, Facts> = {
    ...destinationSettings(settings),
    isChannel: true,
    channels: ['NWEM'],
    audience: AUDIENCE,
    payloadView: { form: 'NWEM' },
    hasDirectory: true,
    renderOptions: { source: settings.user },
    tellsDissemination: true,
    refusesRepeats: true,
    system: DM_OPEN,
    readsEarlierPayloads: true,
    rankOf,
    survey: (message, attempt) => surveyor.survey(message, attempt),
    prepare: (message, facts) => prepare(message, settings, facts),
    send: async (payload, attempt) => post(await login.client(), surveyor, payload, attempt),
    confirm: async (payload, attempt) => confirm(await login.client(), payload, attempt),
    capIn: ({ cap }) => cap,
    checkSecrets: () => login.checkSecrets(),
    check: (probe) => check(login, surveyor, settings, probe),
  };
  return settings.deriveGeocodes ? derivingGeocodes(destination, HAZCOLLECT_READER) : destination;
}

/** By Appendix C, except that nothing delays a Cancel, and a drill never goes before a real warning. */
function rankOf({ msgType, status, info }: Alert): number {
  if (msgType === 'Cancel') return 1;
  const ranks = info.flatMap((each) => nwemEventOf(each) ?? []).map(({ code }) => backlogRank(code));
  return Math.min(...new Set(ranks), LAST_RANK) + (status === 'Actual' ? 0 : LAST_RANK);
}
const LAST_RANK = 4;
