// Every kind of destination, under its type. A kind's `kind.ts` exports its settings, and `load` for its code.
// Lambda's bundles leave the settings out (scripts/bundle-function.js), so a function may use only `load`.
export * as eas from './eas/kind.ts';
export * as eventbridge from './eventbridge/kind.ts';
export * as hazcollect from './hazcollect/kind.ts';
export * as ipaws from './ipaws/kind.ts';
export * as wea from './wea/kind.ts';
export * as webhook from './webhook/kind.ts';
