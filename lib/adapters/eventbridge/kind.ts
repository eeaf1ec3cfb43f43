export * from './settings.ts';
export const load = (): Promise<typeof import('./destination.ts')> => import('./destination.ts');
