// An ESLint rule that keeps each folder to the imports that docs/architecture.md allows it.
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { importRule } from './import-rule.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PURE = ['lib/cap', 'lib/geo', 'lib/channels'];
const LIB = [...PURE, 'lib/store', 'lib/gateway', 'lib/adapters', 'lib/config', 'lib/api'];

const MAY_IMPORT = {
  'lib/cap': [],
  'lib/geo': [],
  'lib/channels': ['lib/cap', 'lib/geo'],
  'lib/index.ts': PURE,
  'lib/store': ['lib/cap'],
  'lib/gateway': ['lib/cap', 'lib/geo', 'lib/store'],
  'lib/adapters': [...PURE, 'lib/store', 'lib/gateway'],
  'lib/config': [...PURE, 'lib/gateway', 'lib/adapters'],
  'lib/api': LIB,
  // Before `functions`, since the first that fits is a file's layer.
  'functions/lambda': [...LIB, 'functions'],
  functions: LIB,
  infra: [...LIB, 'functions', 'functions/lambda'],
  local: [...LIB, 'functions'],
  cli: [...LIB, 'local'],
  // Of the API, only the types of its replies.
  console: [...PURE, 'lib/api'],
};

const STAGES = ['chain', 'delivery', 'delivery/stages'];
const ROUTING = [...STAGES, 'routing'];

/** The folders inside lib/gateway. Each may also import the files at its root, which import none of the folders. */
const STAGE_MAY_IMPORT = {
  chain: [],
  delivery: ['chain'],
  'delivery/stages': ['chain', 'delivery'],
  'delivery/worker': STAGES,
  routing: STAGES,
  ingest: ROUTING,
  polling: [...ROUTING, 'ingest'],
  sweeping: [...ROUTING, 'delivery/worker'],
  queries: [...ROUTING, 'ingest'],
  feeds: [...ROUTING, 'queries'],
};

const pathOf = (file) => relative(ROOT, file).split(sep).join('/');

const layerOf = (file) => {
  const path = pathOf(file);
  return Object.keys(MAY_IMPORT).find((layer) => path === layer || path.startsWith(`${layer}/`));
};

const stageOf = (file) => /^lib\/gateway\/(.+)\//.exec(pathOf(file))?.[1];

function complaintInGateway(file, imported) {
  const [stage, target] = [stageOf(file), stageOf(imported)];
  if (target === undefined || target === stage || STAGE_MAY_IMPORT[stage]?.includes(target)) return undefined;
  return `${stage ? `lib/gateway/${stage}` : 'a file at the root of lib/gateway'} may not import lib/gateway/${target}`;
}

function complaint(file, specifier) {
  const layer = layerOf(file);
  if (layer === undefined) return undefined;
  if (specifier.startsWith('.')) {
    const imported = resolve(dirname(file), specifier);
    const target = layerOf(imported);
    if (layer === 'lib/gateway' && target === layer) return complaintInGateway(file, imported);
    const allowed = target === layer || MAY_IMPORT[layer].includes(target);
    return allowed ? undefined : `${layer} may not import ${target ?? specifier}`;
  }
  if (/^(aws-cdk-lib|constructs)(\/|$)/.test(specifier) && layer !== 'infra') {
    return `${layer} may not import ${specifier}, which only those who deploy have installed`;
  }
  if (specifier.startsWith('@aws-sdk/') && !['lib/store', 'functions/lambda', 'local'].includes(layer)) {
    return `${layer} may not make AWS requests; that is the job of lib/store`;
  }
  if (PURE.includes(layer) && /^(node:)?(fs|http[s2]?|net|tls|dns|dgram|child_process)(\/|$)/.test(specifier)) {
    return `${layer} is pure, and may not import ${specifier}`;
  }
  return undefined;
}

export const importDirections = importRule((file) => (specifier) => complaint(file, specifier));
