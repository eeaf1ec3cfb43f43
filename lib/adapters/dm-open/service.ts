// DM-OPEN's NWEM service. Its WSDL is lost: the methods, their order of parameters and the namespaces are from the
// HazCollect interface instructions (version 0.4), and the rest is a reconstruction.

export const SERVICE_PATH = '/axis/services/NWEM';
export const SERVICE_NAMESPACE = 'http://dmi-services.org';
export const BEANS_NAMESPACE = 'http://dmi-services.org/beans';

export interface Signature {
  /** Each name with its type, in order. */
  parameters: Readonly<Record<string, string>>;
  returns?: string;
}

export const METHODS = {
  ping: { parameters: {}, returns: 'xsd:string' },
  getMyCog: { parameters: {}, returns: 'beans:SimpleCOG' },
  getCogs: { parameters: {}, returns: 'impl:ArrayOfSimpleCOG' },
  postNWEM: { parameters: { alert: 'cap:Alert', timeZone: 'xsd:string', cogs: 'impl:ArrayOfSimpleCOG' } },
  getAlert: { parameters: { senderIdentifier: 'xsd:string' }, returns: 'cap:Alert' },
  getAlertsBySentDate: { parameters: { dateTime: 'xsd:dateTime' }, returns: 'impl:ArrayOfAlert' },
  getAlertsByPostedDate: { parameters: { dateTime: 'xsd:dateTime' }, returns: 'impl:ArrayOfAlert' },
  getServerTime: { parameters: {}, returns: 'xsd:dateTime' },
  getHCSMode: { parameters: {}, returns: 'xsd:string' },
  isCogAuthorized: { parameters: { cogId: 'xsd:string' }, returns: 'xsd:boolean' },
  getNWEMAuxData: { parameters: { cogId: 'xsd:string' }, returns: 'impl:ArrayOfCogGeoFipsCodeImpl' },
} as const satisfies Record<string, Signature>;

export type Method = keyof typeof METHODS;

export const HCS_MODES = ['Active', 'Training', 'Test'] as const;
/** The HazCollect server's mode, which with an alert's status decides whether it reaches the public. */
export type HcsMode = (typeof HCS_MODES)[number];

export interface SimpleCog {
  id: number;
  name: string;
}

export const COG_FIELDS: readonly string[] = ['id', 'name'];

/** The fields that DM-OPEN's successor gives these rows. DM-OPEN's own are not known. */
// prettier-ignore
export const AUX_DATA_FIELDS = [
  'countyFipsCd', 'countyName', 'geoType', 'stateCd', 'stateFips', 'stateName', 'zoneCd', 'zoneName',
] as const;

/** One area that a COG may warn (a CogGeoFipsCodeImpl). A field that came nil or empty is absent. */
export type AuxDataRow = Partial<Record<(typeof AUX_DATA_FIELDS)[number], string>>;
