import { randomUUID } from 'node:crypto';
import type { Context } from 'aws-lambda';

/** As much of Lambda's context as the handlers and middy read. */
export function lambdaContext(functionName: string, timeoutSeconds: number): Context {
  const deadline = Date.now() + timeoutSeconds * 1000;
  return { functionName, awsRequestId: randomUUID(), getRemainingTimeInMillis: () => deadline - Date.now() } as Context;
}
