/** Empty on AWS, where the SDK finds all of these itself. */
export interface AwsSettings {
  endpoint?: string;
  region?: string;
  credentials?: { accessKeyId: string; secretAccessKey: string };
}

/** For one try of one request. The SDK has no limit of its own. */
export const CALL_LIMIT = 5000;

interface ClientConfig extends AwsSettings {
  maxAttempts: number;
  cacheMiddleware: boolean;
  requestHandler: { requestTimeout: number; throwOnRequestTimeout: boolean };
}

export function clientConfig(settings: AwsSettings): ClientConfig {
  return {
    ...settings,
    maxAttempts: 3,
    // Otherwise the SDK builds its chain of middleware anew for each request.
    cacheMiddleware: true,
    requestHandler: { requestTimeout: CALL_LIMIT, throwOnRequestTimeout: true },
  };
}
