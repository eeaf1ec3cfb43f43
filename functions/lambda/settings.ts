// What the construct tells a function. The addresses of resources are known only at deployment, so they are variables.
// All else is a file beside the bundle, since Lambda's environment holds 4 KB.
import type { Config } from '../../lib/config/schema.ts';

export const SETTINGS_FILE = 'settings.json';

export interface Settings {
  /** Already checked, and cut down to what this function needs. */
  config: Config;
  /** Certificates, WSDLs and zone files, by the path that the configuration gives. */
  files: Record<string, string>;
}

export interface Environment {
  /** The `service` dimension of this gateway's metrics. */
  CAPGW_SERVICE: string;
  CAPGW_TABLE: string;
  CAPGW_BUCKET: string;
  /** A queue's URL is this, and then its destination's name. One variable for each would not fit. */
  CAPGW_QUEUE_PREFIX: string;
  /** The same for urgent queues. */
  CAPGW_URGENT_QUEUE_PREFIX: string;
  /** The destinations that have an urgent queue, with commas between. A full stack has no room for all. */
  CAPGW_URGENT_QUEUES?: string;
}

export const METRICS_NAMESPACE = 'CapGateway';

export const SWEEP_MINUTES = 1;
