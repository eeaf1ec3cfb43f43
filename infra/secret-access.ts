import { ArnFormat, Stack } from 'aws-cdk-lib';
import { ManagedPolicy, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Construct } from 'constructs';

/** Of the 10,240 characters that a role's own policies may have. The rest is for its other statements. */
const ROOM_IN_A_ROLE = 3000;
/** Of the 6,144 that a managed policy may have. */
const ROOM_IN_A_POLICY = 6000;
/** What an ARN adds to a secret's name, with the longest partition and region, and its quotes. */
const AROUND_A_NAME = 80;

export interface SecretAccess {
  statements: PolicyStatement[];
  managedPolicies: ManagedPolicy[];
}

const lengthOf = (ids: readonly string[]): number => ids.join('').length + ids.length * AROUND_A_NAME;

/** What a role needs to read these secrets. The keys of a hundred clients do not fit in the role itself. */
export function secretAccess(scope: Construct, ids: readonly string[]): SecretAccess {
  const reading = (some: readonly string[]): PolicyStatement[] => [
    new PolicyStatement({ actions: ['secretsmanager:GetSecretValue'], resources: some.map((id) => arnOf(scope, id)) }),
  ];
  if (lengthOf(ids) <= ROOM_IN_A_ROLE) return { statements: reading(ids), managedPolicies: [] };

  const pages: string[][] = [];
  for (const id of ids) {
    const page = pages.at(-1);
    if (page && lengthOf([...page, id]) <= ROOM_IN_A_POLICY) page.push(id);
    else pages.push([id]);
  }
  const managedPolicies = pages.map(
    (page, index) => new ManagedPolicy(scope, `Secrets${index + 1}`, { statements: reading(page) }),
  );
  return { statements: [], managedPolicies };
}

/** Secrets Manager ends an ARN with six characters of its own. A `*` there would match longer names too. */
function arnOf(scope: Construct, id: string): string {
  if (id.startsWith('arn:')) return id;
  return Stack.of(scope).formatArn({
    service: 'secretsmanager',
    resource: 'secret',
    resourceName: `${id}-??????`,
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
}
