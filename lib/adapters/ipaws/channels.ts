// What the statuses in a reply to postCAP mean. FEMA's full table is not public, so unknown codes go by their ERROR.
import { nameSome, quote, shorten } from '../../cap/finding.ts';

/** The ways to the public, with the code by which each takes an alert. `CMAS` is WEA. */
export const ACK_CODES = { NWEM: '400', EAS: '500', CMAS: '600', PUBLIC: '800' } as const;
export const NOT_DISSEMINATED_CODES = { NWEM: '401', EAS: '501', CMAS: '601', PUBLIC: '801' } as const;
export type Channel = keyof typeof ACK_CODES;
export const CHANNELS = Object.keys(ACK_CODES) as Channel[];

export const DUPLICATE_CODE = '201';
/** The exchange between COGs, and IPAWS itself. */
const TAKEN_CODES = ['200', '300'];
const MOST_NAMED = 10;
const LONGEST_TEXT = 200;

/** One record of a reply, as it came. */
export interface ChannelStatus {
  /** Also `CAPEXCH`, `IPAWS`, or a carrier's gateway. */
  channel: string;
  code: string;
  error: boolean;
  text: string;
}

export type ChannelResult = 'disseminated' | 'not-disseminated' | 'failed' | 'unreported';

/** Plain JSON. */
export interface PostResult {
  /**
   * - `accepted`: IPAWS took it. That alone does not mean that it went out.
   * - `refused`: there is an error, and no channel to the public took it.
   * - `duplicate`: code 201. After a lost reply: IPAWS has it, and what each channel did is unknown.
   * - `unclear`: the reply has neither an error nor an acknowledgement.
   */
  outcome: 'accepted' | 'refused' | 'duplicate' | 'unclear';
  /** Whether this reply says that some channel took it to the public. */
  disseminated: boolean;
  channels: Record<Channel, ChannelResult>;
  /** Whether any record is an error, as when one channel failed while another went out. */
  hasErrors: boolean;
  /** What happened, channel by channel, for a person. */
  summary: string;
  statuses: ChannelStatus[];
}

/** `returned` is the one string that an older form of the reply has in place of statuses. */
export function judgePost(statuses: ChannelStatus[], returned?: string): PostResult {
  const channels = Object.fromEntries(
    CHANNELS.map((each) => [each, resultOf(each, statuses)]),
  ) as PostResult['channels'];
  const disseminated = Object.values(channels).includes('disseminated');
  const errors = statuses.filter(({ error, code }) => error || code === DUPLICATE_CODE);
  const outcome = disseminated ? 'accepted' : outcomeWithoutChannels(statuses);

  const listed = (result: ChannelResult): string[] => CHANNELS.filter((each) => channels[each] === result).map(label);
  const said = returned === undefined ? statuses.map(describe) : [quote(returned)];
  const parts: [string, string[]][] = [
    ['disseminated on', listed('disseminated')],
    ['not disseminated on', listed('not-disseminated')],
    [outcome === 'accepted' ? 'failed on' : 'refused by', errors.map(describe)],
    ['no word of', outcome === 'accepted' ? listed('unreported') : []],
    ['neither taken nor refused, in a reply of', outcome === 'unclear' ? said : []],
  ];
  const summary = parts
    .filter(([, names]) => names.length > 0)
    .map(([words, names]) => `${words} ${nameSome(names, MOST_NAMED)}`)
    .join('; ');
  return { outcome, disseminated, channels, hasErrors: errors.length > 0, summary, statuses };
}

function outcomeWithoutChannels(statuses: readonly ChannelStatus[]): PostResult['outcome'] {
  if (statuses.some(({ code }) => code === DUPLICATE_CODE)) return 'duplicate';
  if (statuses.some(({ error }) => error)) return 'refused';
  return statuses.some(({ code }) => TAKEN_CODES.includes(code)) ? 'accepted' : 'unclear';
}

/** An acknowledgement outweighs an error beside it: what may have gone out must get its Cancel. */
function resultOf(channel: Channel, statuses: readonly ChannelStatus[]): ChannelResult {
  const has = (wanted: string): boolean => statuses.some(({ code, error }) => code === wanted && !error);
  if (has(ACK_CODES[channel])) return 'disseminated';
  if (statuses.some((status) => status.error && channelOf(status) === channel)) return 'failed';
  return has(NOT_DISSEMINATED_CODES[channel]) ? 'not-disseminated' : 'unreported';
}

/** By its name, or else by its hundred: IPAWS has been seen to put a code under another's name. */
function channelOf({ channel, code }: ChannelStatus): Channel | undefined {
  const byCode = (each: Channel): boolean => code.length === 3 && code[0] === ACK_CODES[each][0];
  return CHANNELS.find((each) => each === channel.toUpperCase()) ?? CHANNELS.find(byCode);
}

const label = (channel: string): string => (channel === 'CMAS' ? 'WEA' : channel || 'IPAWS');

function describe({ channel, code, text }: ChannelStatus): string {
  return `${shorten(label(channel), LONGEST_TEXT)} (${shorten(`${code} ${text}`.trim(), LONGEST_TEXT)})`;
}
