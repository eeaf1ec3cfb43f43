// The records that the simulator answers with. Codes that end in 99 are its own, where the real code is unknown.
import {
  ACK_CODES,
  DUPLICATE_CODE,
  NOT_DISSEMINATED_CODES,
  type Channel,
  type ChannelStatus,
} from '../../../lib/adapters/ipaws/channels.ts';

const passed = (channel: string, code: string, text = 'Ack'): ChannelStatus => ({ channel, code, error: false, text });
const failed = (channel: string, code: string, text: string): ChannelStatus => ({ channel, code, error: true, text });

export const EXCHANGE_ACK = passed('CAPEXCH', '200');
export const SIGNATURE_VALID = passed('CAPEXCH', '202', 'alert-signature-is-valid');
export const IPAWS_ACK = passed('IPAWS', '300');

export const DUPLICATE = failed('CAPEXCH', DUPLICATE_CODE, 'identifier-is-a-duplicate');
export const NO_REFERENCES = failed('CAPEXCH', '207', 'references-missing');
export const SIGNATURE_INVALID = failed('CAPEXCH', '208', 'alert-signature-not-valid');
export const REFERENCE_EXPIRED = failed('CAPEXCH', '209', 'referenced-alert-has-expired');
export const CIRCLE_INVALID = failed('CAPEXCH', '213', 'circle-invalid');
export const AREA_NOT_ALLOWED = failed('IPAWS', '214', 'Geographic-area-outside-authorized-boundary');
export const EVENT_NOT_ALLOWED = failed('CAPEXCH', '215', 'signer-not-authorized-for-event-code-CAPEXCH');
export const MESSAGE_INVALID = failed('CAPEXCH', '221', 'invalid-CAPEXCHANGE-message');
export const OUTSIDE_WINDOW = failed('IPAWS', '303', 'sent-not-within-five-minutes');
export const REFERENCE_UNKNOWN = failed('IPAWS', '307', 'reference-element-invalid');

export const notCap = (why: string): ChannelStatus => failed('CAPEXCH', '299', why);
export const againstProfile = (why: string): ChannelStatus => failed('IPAWS', '399', why);

export const taken = (channel: Channel): ChannelStatus => passed(channel, ACK_CODES[channel]);

export function notDisseminated(channel: Channel): ChannelStatus {
  const name = channel === 'PUBLIC' ? 'non-EAS-public' : channel;
  return passed(channel, NOT_DISSEMINATED_CODES[channel], `message-not-disseminated-as-${name}`);
}

export function refusedOn(channel: Channel, why: string): ChannelStatus {
  return failed(channel, `${ACK_CODES[channel].charAt(0)}99`, why);
}

export function toldToFail(channel: Channel): ChannelStatus {
  if (channel === 'CMAS') return failed(channel, '615', 'signer-not-authorized-for-event-code-CMAS');
  return refusedOn(channel, 'simulated-failure');
}
