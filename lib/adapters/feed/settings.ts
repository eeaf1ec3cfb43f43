import * as z from 'zod';
import { FEEDS_PATH } from '../ipaws/service.ts';
import { checkEndpoint, endpointFields, secretSchema, sourceFields } from '../settings.ts';

/** In a URL, it stands for the time from which alerts are wanted. */
export const SINCE = '{since}';

interface Preset {
  url: string;
  everySeconds: number;
  /** The shortest interval that its owner allows. */
  leastSeconds: number;
}

const ipaws = (list: string): Preset => ({
  url: `https://apps.fema.gov${FEEDS_PATH}${list}/recent/${SINCE}`,
  everySeconds: 120,
  leastSeconds: 120,
});

const PRESETS = {
  nws: { url: 'https://api.weather.gov/alerts/active.atom', everySeconds: 60, leastSeconds: 30 },
  'ipaws-public': ipaws('public'),
  'ipaws-eas': ipaws('eas'),
  'ipaws-nwem': ipaws('nwem'),
  'ipaws-wea': ipaws('PublicWEA'),
  'ipaws-non-eas': ipaws('public_non_eas'),
} satisfies Record<string, Preset>;

const isOrigin = (text: string): boolean => /^https?:\/\/[^/?#@*\s]+\/?$/i.test(text) && URL.canParse(text);

const fields = z.strictObject({
  type: z.literal('feed'),
  ...sourceFields,
  ...endpointFields,
  // These two defaults stand for "not given", until the preset is known.
  url: endpointFields.url.default(''),
  everySeconds: sourceFields.everySeconds.unwrap().default(0),
  preset: z.enum(Object.keys(PRESETS) as (keyof typeof PRESETS)[]).optional(),
  contact: z
    .string()
    .regex(/^[ -'*-[\]-~]{1,200}$/, 'must be up to 200 printable ASCII characters, with no ( ) or \\')
    .optional(),
  token: secretSchema.optional(),
  allowOrigins: z
    .array(z.string().refine(isOrigin, 'must be a scheme and a host with no path, such as "https://cap.example"'))
    .default([]),
  overlapSeconds: z.number().min(0).max(86_400).default(600),
  maxReplyMiB: z.number().min(0.01).max(128).default(32),
  maxPages: z.int().min(1).max(500).default(50),
});
export type FeedSettings = z.infer<typeof fields>;

function withPreset(settings: FeedSettings): FeedSettings {
  const preset = settings.preset && (PRESETS[settings.preset] as Preset | undefined);
  const everySeconds = settings.everySeconds || (preset?.everySeconds ?? sourceFields.everySeconds.parse(undefined));
  return { ...settings, url: settings.url || (preset?.url ?? ''), everySeconds };
}

function checkTogether(settings: FeedSettings, context: z.RefinementCtx): void {
  const { url, preset, contact, everySeconds, allowOrigins, allowHttp } = settings;
  const complain = (path: (string | number)[], message: string): void =>
    context.addIssue({ code: 'custom', path, message });
  if (url === '') complain(['url'], 'is needed, unless there is a "preset"');
  else checkEndpoint(settings, context);
  for (const [index, origin] of allowOrigins.entries()) {
    const addIssue: z.RefinementCtx['addIssue'] = (issue) =>
      complain(['allowOrigins', index], typeof issue === 'string' ? issue : (issue.message ?? ''));
    if (isOrigin(origin)) checkEndpoint({ url: origin, allowHttp }, { ...context, addIssue });
  }
  if (preset === undefined) return;
  if (contact === undefined)
    complain(['contact'], 'is needed with a preset: say who is polling, such as "Example EMA, it@ema.example"');
  const { leastSeconds } = PRESETS[preset];
  if (everySeconds < leastSeconds) complain(['everySeconds'], `must be at least ${leastSeconds} for ${preset}`);
}

export const schema = fields.overwrite(withPreset).superRefine(checkTogether);
