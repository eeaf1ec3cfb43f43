export interface State {
  /** The two digits that it has in FIPS and SAME codes. */
  fips: string;
  postal: string;
  name: string;
}

const TABLE = `01 AL Alabama;02 AK Alaska;04 AZ Arizona;05 AR Arkansas;06 CA California;08 CO Colorado;
09 CT Connecticut;10 DE Delaware;11 DC District of Columbia;12 FL Florida;13 GA Georgia;15 HI Hawaii;16 ID Idaho;
17 IL Illinois;18 IN Indiana;19 IA Iowa;20 KS Kansas;21 KY Kentucky;22 LA Louisiana;23 ME Maine;24 MD Maryland;
25 MA Massachusetts;26 MI Michigan;27 MN Minnesota;28 MS Mississippi;29 MO Missouri;30 MT Montana;31 NE Nebraska;
32 NV Nevada;33 NH New Hampshire;34 NJ New Jersey;35 NM New Mexico;36 NY New York;37 NC North Carolina;
38 ND North Dakota;39 OH Ohio;40 OK Oklahoma;41 OR Oregon;42 PA Pennsylvania;44 RI Rhode Island;45 SC South Carolina;
46 SD South Dakota;47 TN Tennessee;48 TX Texas;49 UT Utah;50 VT Vermont;51 VA Virginia;53 WA Washington;
54 WV West Virginia;55 WI Wisconsin;56 WY Wyoming;60 AS American Samoa;64 FM Federated States of Micronesia;66 GU Guam;
68 MH Marshall Islands;69 MP Northern Mariana Islands;70 PW Palau;72 PR Puerto Rico;74 UM U.S. Minor Outlying Islands;
78 VI U.S. Virgin Islands`;

export const STATES: readonly State[] = TABLE.split(/;\s*/).map((row) => ({
  fips: row.slice(0, 2),
  postal: row.slice(3, 5),
  name: row.slice(6),
}));

const BY_FIPS = new Map(STATES.map((state) => [state.fips, state]));

export function stateByFips(fips: string): State | undefined {
  return BY_FIPS.get(fips);
}

/** The waters that SAME codes number as if they were states. */
export const MARINE_AREAS: ReadonlyMap<string, string> = new Map([
  ['57', 'Eastern North Pacific Ocean'],
  ['58', 'North Pacific Ocean near Alaska'],
  ['59', 'Central Pacific Ocean'],
  ['61', 'South Central Pacific Ocean'],
  ['65', 'Western Pacific Ocean'],
  ['73', 'Northwest North Atlantic Ocean'],
  ['75', 'West North Atlantic Ocean'],
  ['77', 'Gulf waters'],
  ['91', 'Lake Superior'],
  ['92', 'Lake Michigan'],
  ['93', 'Lake Huron'],
  ['94', 'Lake St. Clair'],
  ['96', 'Lake Erie'],
  ['97', 'Lake Ontario'],
  ['98', 'St. Lawrence River'],
]);
