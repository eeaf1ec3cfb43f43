// Appendix C of the HazCollect interface. Several names differ from the FCC's, and HazCollect takes only these.

/** The order in which the NWS handles messages, 1 first. It sets the priority of tests itself. */
export type Priority = 1 | 2 | 3 | 'configurable' | 'not-disseminated';

export interface NwemEvent {
  code: string;
  name: string;
  priority: Priority;
}

const TABLE: readonly (readonly [string, Priority, string])[] = [
  ['AVW', 1, 'Avalanche Warning'],
  ['CDW', 1, 'Civil Danger Warning'],
  ['CEM', 1, 'Civil Emergency Message'],
  ['EQW', 1, 'Earthquake Warning'],
  ['EVI', 1, 'Immediate Evacuation Warning'],
  ['FRW', 1, 'Fire Warning'],
  ['HMW', 1, 'Hazardous Materials Warning'],
  ['LEW', 1, 'Law Enforcement Warning'],
  ['NUW', 1, 'Nuclear Power Plant Warning'],
  ['RHW', 1, 'Radiological Hazard Warning'],
  ['SPW', 1, 'Shelter In Place Warning'],
  ['VOW', 1, 'Volcano Warning'],
  ['AVA', 2, 'Avalanche Watch'],
  ['CAE', 2, 'Child Abduction Emergency'],
  ['LAE', 2, 'Local Area Emergency'],
  ['TOE', 2, '911 Telephone Outage Emergency'],
  ['ADR', 3, 'Administrative Message/Follow up Statement'],
  ['NIC', 3, 'National Information Center'],
  ['DMO', 'configurable', 'Practice/Demo Warning'],
  ['NPT', 'configurable', 'National Periodic Test'],
  ['RMT', 'configurable', 'Routine Monthly Test'],
  ['RWT', 'configurable', 'Routine Weekly Test'],
  ['NMN', 'not-disseminated', 'Network Message Notification'],
];

export const NWEM_EVENTS: ReadonlyMap<string, NwemEvent> = new Map(
  TABLE.map(([code, priority, name]) => [code, { code, name, priority }]),
);

/** Orders a backlog, lowest first: Appendix C's priority, and 4 for tests and whatever else has none. */
export function backlogRank(code: string): 1 | 2 | 3 | 4 {
  const priority = NWEM_EVENTS.get(code)?.priority;
  return typeof priority === 'number' ? priority : 4;
}
