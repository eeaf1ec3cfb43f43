import * as destination from './destination.ts';

export * from './settings.ts';
/** Loaded with the gateway, since it is small and most configurations have one. */
export const load = (): Promise<typeof destination> => Promise.resolve(destination);
