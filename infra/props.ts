import type { ICertificate } from 'aws-cdk-lib/aws-certificatemanager';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';

export interface CapGatewayProps {
  /** The configuration that `capgw serve` takes, as an object. `loadConfig` reads one from a file. */
  readonly config: object;

  /** Where every alarm goes. Somebody must be listening: an alarm can mean that a warning has not gone out. */
  readonly alarmTopic: ITopic;

  /**
   * The folder from which the paths of certificates, WSDLs and zone files start.
   * @default the working directory
   */
  readonly configFolder?: string;

  /**
   * Lets one file serve AWS and one machine: `{ "env": NAME }` and `{ "file": PATH }` stand for the Secrets Manager
   * secret whose name is this and then NAME or PATH.
   * @default such a secret is an error
   */
  readonly secretsPrefix?: string;

  /**
   * For every request but `POST /v1/alerts`, over all clients. A request past it gets 429.
   * @default 50 a second, in bursts of 100
   */
  readonly throttle?: { readonly rateLimit: number; readonly burstLimit: number };

  /**
   * For `POST /v1/alerts`, over all clients. A post past it gets 429, however urgent its alert is.
   * @default `throttle` if that is given, and otherwise 200 a second, in bursts of 500
   */
  readonly postThrottle?: { readonly rateLimit: number; readonly burstLimit: number };

  /**
   * The most instances for each of a destination's two queues, each of which sends up to ten alerts at once.
   * From 2 to 1,000.
   * @default 5
   */
  readonly deliveryConcurrency?: number;

  /** @default only the address that API Gateway gives */
  readonly domain?: {
    readonly name: string;
    readonly certificate: ICertificate;
    /** A PEM file of authorities. It turns mutual TLS on, and API Gateway's own address off. */
    readonly trustStore?: { readonly bucket: IBucket; readonly key: string; readonly version?: string };
    /** API Gateway asks for it when mutual TLS is used with an imported or private `certificate`. */
    readonly ownershipCertificate?: ICertificate;
  };
}
