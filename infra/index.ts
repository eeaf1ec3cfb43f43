// The surface of `cap-gateway/cdk`. Whatever is exported here is kept in every later release.
export { loadConfig } from '../lib/config/load.ts';
export { CapGateway } from './cap-gateway.ts';
export type { CapGatewayProps } from './props.ts';
