// The county outlines are 800 KB. Only dynamic imports reach them, so a bundler keeps them out of every cold start.
import type { Counties } from './counties.ts';

let loading: Promise<Counties> | undefined;
let loaded: Counties | undefined;

export function loadCounties(): Promise<Counties> {
  loading ??= load().catch((fault: unknown) => {
    loading = undefined;
    throw fault;
  });
  return loading;
}

/** For code that cannot wait. Throws unless `loadCounties` has finished. */
export function loadedCounties(): Counties {
  if (!loaded) throw new Error('the county outlines have not been loaded');
  return loaded;
}

async function load(): Promise<Counties> {
  const [{ Counties }, { default: atlas }] = await Promise.all([
    import('./counties.ts'),
    import('us-atlas/counties-10m.json', { with: { type: 'json' } }),
  ]);
  loaded = new Counties(atlas as unknown as ConstructorParameters<typeof Counties>[0]);
  return loaded;
}
