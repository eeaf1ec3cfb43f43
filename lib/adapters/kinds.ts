// Every kind of destination, under its type. The type checker then asks for its line in registry.ts.
export * as eas from './eas/settings.ts';
export * as eventbridge from './eventbridge/settings.ts';
export * as hazcollect from './hazcollect/settings.ts';
export * as ipaws from './ipaws/settings.ts';
export * as wea from './wea/settings.ts';
export * as webhook from './webhook/settings.ts';
