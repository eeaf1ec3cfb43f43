// The API's replies, under the names that the console uses.
import type { Shape } from '../../lib/api/shapes.ts';

export type Client = Shape<'Client'>;
export type Summary = Shape<'AlertSummary'>;
export type Detail = Shape<'AlertDetail'>;
export type Delivery = Shape<'Delivery'>;
export type DeliveryWithHistory = Detail['deliveries'][number];
export type HistoryEntry = DeliveryWithHistory['history'][number];
export type Destination = Shape<'DestinationList'>['destinations'][number];
export type Capabilities = Shape<'Capabilities'>;
export type Directory = Shape<'Directory'>;
export type Source = Shape<'Source'>;
export type SetAside = Shape<'SetAside'>;
export type Preview = Shape<'Preview'>;
export type Prospect = Preview['deliveries'][number];
export type Report = Shape<'Report'>;
export type Action = Delivery['actions'][number]['action'];
