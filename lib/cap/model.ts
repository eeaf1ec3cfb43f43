export const STATUSES = ['Actual', 'Exercise', 'System', 'Test', 'Draft'] as const;
export const MSG_TYPES = ['Alert', 'Update', 'Cancel', 'Ack', 'Error'] as const;
export const SCOPES = ['Public', 'Restricted', 'Private'] as const;
// prettier-ignore
export const CATEGORIES = [
  'Geo', 'Met', 'Safety', 'Security', 'Rescue', 'Fire', 'Health', 'Env', 'Transport', 'Infra', 'CBRNE', 'Other',
] as const;
// prettier-ignore
export const RESPONSE_TYPES = [
  'Shelter', 'Evacuate', 'Prepare', 'Execute', 'Avoid', 'Monitor', 'Assess', 'AllClear', 'None',
] as const;
export const URGENCIES = ['Immediate', 'Expected', 'Future', 'Past', 'Unknown'] as const;
/** Gravest first. */
export const SEVERITIES = ['Extreme', 'Severe', 'Moderate', 'Minor', 'Unknown'] as const;
export const CERTAINTIES = ['Observed', 'Likely', 'Possible', 'Unlikely', 'Unknown'] as const;

export type CapVersion = '1.0' | '1.1' | '1.2';
export type Status = (typeof STATUSES)[number];
export type MsgType = (typeof MSG_TYPES)[number];
export type Scope = (typeof SCOPES)[number];
export type Category = (typeof CATEGORIES)[number];
export type ResponseType = (typeof RESPONSE_TYPES)[number];
export type Urgency = (typeof URGENCIES)[number];
export type Severity = (typeof SEVERITIES)[number];
export type Certainty = (typeof CERTAINTIES)[number];

/**
 * A CAP message, in the terms of CAP 1.2 whatever version it was read from.
 * Whatever CAP lets repeat is an array. Every value is a string, without the whitespace round it.
 */
export interface Alert {
  identifier: string;
  sender: string;
  sent: string;
  status: Status;
  msgType: MsgType;
  source?: string;
  scope: Scope;
  restriction?: string;
  addresses?: string;
  code: string[];
  note?: string;
  /** `sender,identifier,sent` triples, separated by spaces. CAP 1.0 has `identifier/sender` instead. */
  references?: string;
  incidents?: string;
  info: Info[];
}

export interface Info {
  /** en-US where absent. */
  language?: string;
  category: Category[];
  event: string;
  responseType: ResponseType[];
  urgency: Urgency;
  severity: Severity;
  certainty: Certainty;
  audience?: string;
  eventCode: NamedValue[];
  effective?: string;
  onset?: string;
  expires?: string;
  senderName?: string;
  headline?: string;
  description?: string;
  instruction?: string;
  web?: string;
  contact?: string;
  parameter: NamedValue[];
  resource: Resource[];
  area: Area[];
}

export interface NamedValue {
  valueName: string;
  value: string;
}

export interface Resource {
  resourceDesc: string;
  mimeType?: string;
  size?: string;
  uri?: string;
  /** The content itself, in base64. */
  derefUri?: string;
  digest?: string;
}

export interface Area {
  areaDesc: string;
  /** Each is a closed ring of `latitude,longitude` pairs, separated by spaces. */
  polygon: string[];
  /** Each is `latitude,longitude radius`, with the radius in kilometres. */
  circle: string[];
  geocode: NamedValue[];
  altitude?: string;
  ceiling?: string;
}
