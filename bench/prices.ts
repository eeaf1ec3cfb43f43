/** Assumed list prices in US dollars, for us-east-1, with no free tier. Each is for one of its unit. */
export const PRICES = {
  'API requests': 1 / 1e6,
  'Lambda invocations': 0.2 / 1e6,
  'Lambda GB-seconds': 0.0000133334,
  'DynamoDB write units': 0.625 / 1e6,
  'DynamoDB read units': 0.125 / 1e6,
  'SQS requests': 0.4 / 1e6,
  'log GB': 0.5,
  'scheduled runs': 1 / 1e6,
  'secret reads': 0.05 / 1e4,
  secrets: 0.4,
  metrics: 0.3,
  alarms: 0.1,
  dashboards: 3,
} as const;

export type Usage = Partial<Record<keyof typeof PRICES, number>>;

export function bill(title: string, usage: Usage): string[] {
  const rows = (Object.entries(usage) as [keyof typeof PRICES, number][]).map(([unit, count]) => ({
    what: `${count.toLocaleString('en-US', { maximumSignificantDigits: 3 })} ${unit}`,
    dollars: count * PRICES[unit],
  }));
  const total = rows.reduce((sum, { dollars }) => sum + dollars, 0);
  return [
    `${title}: $${total.toFixed(2)}`,
    ...rows.map(({ what, dollars }) => `  ${`$${dollars.toFixed(2)}`.padStart(7)}  ${what}`),
  ];
}
