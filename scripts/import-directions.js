// An ESLint rule that keeps each folder to the imports that docs/architecture.md allows it.
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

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

const layerOf = (file) => {
  const path = relative(ROOT, file).split(sep).join('/');
  return Object.keys(MAY_IMPORT).find((layer) => path === layer || path.startsWith(`${layer}/`));
};

function complaint(file, specifier) {
  const layer = layerOf(file);
  if (layer === undefined) return undefined;
  if (specifier.startsWith('.')) {
    const target = layerOf(resolve(dirname(file), specifier));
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

export const importDirections = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const check = ({ source }) => {
      const message = typeof source?.value === 'string' && complaint(context.filename, source.value);
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
