import * as z from 'zod';
import { checkEndpoint, destinationFields, type AwsAccess } from '../settings.ts';

const BUS = /^(arn:aws[\w-]*:events:[a-z\d-]+:\d{12}:event-bus\/)?[\w./-]{1,256}$/;

export const schema = z
  .strictObject({
    type: z.literal('eventbridge'),
    ...destinationFields,
    mode: destinationFields.mode.default('live'),
    eventBus: z.string().regex(BUS, "must be a bus's name, or its ARN"),
    region: z
      .string()
      .regex(/^[a-z]{2}(-[a-z]+)+-\d+$/, 'must be a region, such as "us-east-1"')
      .optional(),
    apiUrl: z.url({ protocol: /^https?$/ }).optional(),
    endpoint: z.string().optional(),
    allowHttp: z.boolean().default(false),
  })
  .superRefine(({ endpoint, allowHttp }, context) => {
    if (endpoint !== undefined) checkEndpoint({ url: endpoint, allowHttp }, context);
  });
export type Settings = z.infer<typeof schema>;

export function awsAccess({ eventBus, region }: Settings): AwsAccess[] {
  const inOurAccount = { service: 'events', region, resource: 'event-bus', resourceName: eventBus };
  return [{ actions: ['events:PutEvents'], resource: eventBus.startsWith('arn:') ? eventBus : inOurAccount }];
}
