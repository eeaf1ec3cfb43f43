import middy from '@middy/core';
import type { Context } from 'aws-lambda';
import type { Result } from '../lib/gateway/checkup.ts';
import { checkAndRecord } from '../lib/gateway/run-check.ts';
import type { Gateway } from '../lib/gateway/gateway.ts';

export interface CheckEvent {
  destination: string;
}
export type CheckHandler = (event: CheckEvent, context: Context) => Promise<Result[]>;

/** For each destination's schedule. */
export function checkHandler(gateway: Gateway): CheckHandler {
  return middy<CheckEvent, Result[]>().handler(async ({ destination: name }) => {
    const destination = gateway.destinations.get(name);
    if (!destination) throw new Error(`there is no destination named ${name}`);
    return (await checkAndRecord(gateway, destination)).results;
  });
}
