import { CfnOutput, Validations } from 'aws-cdk-lib';
import { AccessLogFormat } from 'aws-cdk-lib/aws-apigateway';
import {
  CfnRoute,
  DomainName,
  HttpApi,
  LogGroupLogDestination,
  SecurityPolicy,
  type CfnStage,
} from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import type { Function as Lambda } from 'aws-cdk-lib/aws-lambda';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { createFunction, type Site } from './functions.ts';
import type { CapGatewayProps } from './props.ts';
import { createLogGroup } from './storage.ts';

/** API Gateway gives up at 30. */
const TIME_LIMIT_SECONDS = 29;
const DEFAULT_THROTTLE = { rateLimit: 50, burstLimit: 100 };
/** Passes an outbreak's posts, and in one burst takes at most half of an account's usual 1,000 Lambda instances. */
const DEFAULT_POST_THROTTLE = { rateLimit: 200, burstLimit: 500 };
const POST_ROUTE = 'POST /v1/alerts';

/** No header and no query, since those may hold a key. */
const ACCESS_LOG = JSON.stringify({
  requestId: '$context.requestId',
  time: '$context.requestTime',
  ip: '$context.identity.sourceIp',
  certificate: '$context.identity.clientCert.subjectDN',
  method: '$context.httpMethod',
  path: '$context.path',
  status: '$context.status',
  milliseconds: '$context.responseLatency',
  error: '$context.error.message',
  integrationError: '$context.integrationErrorMessage',
});

export interface Api {
  httpApi: HttpApi;
  lambda: Lambda;
  domainName: DomainName | undefined;
  url: string;
}

export function createApi(gateway: Construct, site: Site, queues: IQueue[]): Api {
  const scope = new Construct(gateway, 'Api');
  const { domain, throttle = DEFAULT_THROTTLE } = site.props;
  const { destinations, sources } = site.config;
  const clients = site.config.clients.filter(({ key }) => key !== undefined);
  const lambda = createFunction(scope, site, {
    bundle: 'api',
    description: 'Serves the HTTP API and the console',
    timeLimitSeconds: TIME_LIMIT_SECONDS,
    knows: { clients, destinations, sources },
    reads: clients,
    wakes: queues,
    // From the folder of the function's code, which is its working directory.
    options: { environment: { CAPGW_CONSOLE_DIR: 'console' } },
  });

  const httpApi = new HttpApi(scope, 'HttpApi', {
    apiName: site.environment.CAPGW_SERVICE,
    defaultIntegration: new HttpLambdaIntegration('Function', lambda),
    createDefaultStage: false,
    // It would be a way round mutual TLS.
    disableExecuteApiEndpoint: domain?.trustStore !== undefined,
  });
  const domainName =
    domain &&
    new DomainName(scope, 'Domain', {
      domainName: domain.name,
      certificate: domain.certificate,
      ownershipCertificate: domain.ownershipCertificate,
      mtls: domain.trustStore,
      securityPolicy: SecurityPolicy.TLS_1_2,
    });
  httpApi.addStage('Stage', {
    stageName: '$default',
    autoDeploy: true,
    throttle,
    domainMapping: domainName && { domainName },
    accessLogSettings: {
      destination: new LogGroupLogDestination(createLogGroup(scope, 'AccessLog')),
      format: AccessLogFormat.custom(ACCESS_LOG),
    },
  });
  Validations.of(httpApi).acknowledge({
    id: 'AwsSolutions-APIG4',
    reason: "The function checks each client's key and role, with the same code as on one machine.",
  });

  const url = domain ? `https://${domain.name}` : httpApi.apiEndpoint;
  new CfnOutput(scope, 'Url', { value: url, description: 'For CAPGW_URL' });
  if (domainName)
    new CfnOutput(scope, 'DnsTarget', { value: domainName.regionalDomainName, description: `For ${url}, in DNS` });
  return { httpApi, lambda, domainName, url };
}

/**
 * API Gateway cannot see which post is urgent, so all posts get a route with a wide throttle of its own. Readers of the
 * console and the feeds then cannot use it up. The route shares the default route's integration and permission.
 */
export function throttlePostsApart({ httpApi }: Api, { throttle, postThrottle }: CapGatewayProps): void {
  const { rateLimit, burstLimit } = postThrottle ?? throttle ?? DEFAULT_POST_THROTTLE;
  const { apiId, target } = httpApi.node.findChild('DefaultRoute').node.defaultChild as CfnRoute;
  const route = new CfnRoute(httpApi, 'PostRoute', { apiId, target, routeKey: POST_ROUTE });
  const stage = httpApi.node.findChild('Stage').node.defaultChild as CfnStage;
  stage.routeSettings = { [POST_ROUTE]: { ThrottlingRateLimit: rateLimit, ThrottlingBurstLimit: burstLimit } };
  stage.node.addDependency(route);
}
