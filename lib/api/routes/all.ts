import { openApiDocument } from '../openapi.ts';
import { json } from '../problem.ts';
import type { Route } from '../route.ts';
import { ALERT_ROUTES } from './alerts.ts';
import { DELIVERY_ROUTES } from './deliveries.ts';
import { FEED_ROUTES } from './feeds.ts';
import { HEALTH_ROUTES } from './health.ts';
import { postAlert, previewAlert } from './intake.ts';
import { SOURCE_ROUTES } from './sources.ts';
import { validateAlert } from './validate.ts';

const getOpenApi: Route = {
  method: 'GET',
  path: '/openapi.json',
  role: 'none',
  name: 'getOpenApi',
  summary: 'This document',
  replies: { 200: ['OpenAPI 3.1'] },
  handle: ({ gateway }) => Promise.resolve(json(200, openApiDocument(ROUTES, gateway.publicFeed))),
};

export const ROUTES: readonly Route[] = [
  postAlert,
  previewAlert,
  validateAlert,
  ...ALERT_ROUTES,
  ...FEED_ROUTES,
  ...DELIVERY_ROUTES,
  ...SOURCE_ROUTES,
  ...HEALTH_ROUTES,
  getOpenApi,
];
