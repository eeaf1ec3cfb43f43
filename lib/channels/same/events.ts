const WARNING_AND_WATCH = {
  AV: 'Avalanche',
  CF: 'Coastal Flood',
  FF: 'Flash Flood',
  FL: 'Flood',
  HW: 'High Wind',
  HU: 'Hurricane',
  SS: 'Storm Surge',
  TR: 'Tropical Storm',
  TS: 'Tsunami',
  WS: 'Winter Storm',
};

/** The event codes of 47 CFR 11.31 with their names, and three that it lacks: SQW, NIC and EAT. */
export const SAME_EVENTS: ReadonlyMap<string, string> = new Map([
  ...Object.entries(WARNING_AND_WATCH).flatMap(([start, hazard]): [string, string][] => [
    [`${start}W`, `${hazard} Warning`],
    [`${start}A`, `${hazard} Watch`],
  ]),
  ...Object.entries({
    ADR: 'Administrative Message',
    BLU: 'Blue Alert',
    BZW: 'Blizzard Warning',
    CAE: 'Child Abduction Emergency',
    CDW: 'Civil Danger Warning',
    CEM: 'Civil Emergency Message',
    DMO: 'Practice/Demo Warning',
    DSW: 'Dust Storm Warning',
    EAN: 'National Emergency Message',
    EAT: 'Emergency Action Termination',
    EQW: 'Earthquake Warning',
    EVI: 'Evacuation Immediate',
    EWW: 'Extreme Wind Warning',
    FFS: 'Flash Flood Statement',
    FLS: 'Flood Statement',
    FRW: 'Fire Warning',
    HLS: 'Hurricane Statement',
    HMW: 'Hazardous Materials Warning',
    LAE: 'Local Area Emergency',
    LEW: 'Law Enforcement Warning',
    MEP: 'Missing and Endangered Persons',
    NIC: 'National Information Center',
    NMN: 'Network Message Notification',
    NPT: 'Nationwide Test of the Emergency Alert System',
    NUW: 'Nuclear Power Plant Warning',
    RHW: 'Radiological Hazard Warning',
    RMT: 'Required Monthly Test',
    RWT: 'Required Weekly Test',
    SMW: 'Special Marine Warning',
    SPS: 'Special Weather Statement',
    SPW: 'Shelter in Place Warning',
    SQW: 'Snow Squall Warning',
    SVA: 'Severe Thunderstorm Watch',
    SVR: 'Severe Thunderstorm Warning',
    SVS: 'Severe Weather Statement',
    TOA: 'Tornado Watch',
    TOE: '911 Telephone Outage Emergency',
    TOR: 'Tornado Warning',
    VOW: 'Volcano Warning',
  }),
]);

/** Codes whose messages are tests. They air like any other, when their status is Actual. */
export const TEST_EVENTS: readonly string[] = ['DMO', 'NMN', 'NPT', 'RMT', 'RWT'];

export function isEventCode(code: string): boolean {
  return /^[A-Z]{3}$/.test(code);
}
