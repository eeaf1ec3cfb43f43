import * as z from 'zod';
import type { Destination } from '../../gateway/destination.ts';
import { checkEndpoint, destinationFields, destinationSettings } from '../settings.ts';
import { Bus } from './bus.ts';
import { prepare, type Payload } from './prepare.ts';

const BUS = /^(arn:aws[\w-]*:events:[a-z\d-]+:\d{12}:event-bus\/)?[\w./-]{1,256}$/;

const schema = z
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

function create(settings: z.infer<typeof schema>): Destination<Payload> {
  const bus = new Bus(settings);
  return {
    ...destinationSettings(settings),
    isChannel: false,
    prepare: (message) => prepare(message, settings.apiUrl),
    send: (payload, attempt) => bus.put(payload, attempt),
    // It has none: the SDK finds the function's own credentials, when there is something to send.
    checkSecrets: () => Promise.resolve(),
  };
}

export const eventbridge = { schema, create };
