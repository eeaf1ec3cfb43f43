// Bundles each Lambda function into dist/lambda/NAME, so that deploying needs no bundler and no Docker.
import { cpSync, existsSync } from 'node:fs';
import { bundleFunction } from './bundle-function.js';

const [SOAP, EVENTBRIDGE] = ['soap', '@aws-sdk/client-eventbridge'];

/** The clients that each function never loads, since it calls no such system. */
const LEFT_OUT = {
  api: [SOAP, EVENTBRIDGE],
  deliver: [],
  events: [SOAP, EVENTBRIDGE],
  poll: [EVENTBRIDGE],
  sweep: [SOAP, EVENTBRIDGE],
};

await Promise.all(
  Object.entries(LEFT_OUT).map(([name, external]) =>
    bundleFunction(`functions/lambda/${name}.ts`, `dist/lambda/${name}`, external),
  ),
);
if (existsSync('dist/console')) cpSync('dist/console', 'dist/lambda/api/console', { recursive: true });
