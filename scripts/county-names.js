// Writes lib/geo/county-names.json from us-atlas, so that naming a county does not load 800 KB of shapes.
// The names are the US Census Bureau's, and in the public domain.
import { writeFileSync } from 'node:fs';
import atlas from 'us-atlas/counties-10m.json' with { type: 'json' };

// Places that have had a code of their own since the atlas's 2017 boundaries, or that it leaves out.
const ADDED = { '02063': 'Chugach', '02066': 'Copper River', 60030: 'Rose Atoll', 60040: 'Swains Island' };

// In these states, codes from 500 are independent cities, and several share a name with a county.
const isCity = (code) => /^(24|29|32|51)[5-9]/.test(code);

const names = { ...ADDED };
for (const { id, properties } of atlas.objects.counties.geometries) {
  names[id] = isCity(id) && !properties.name.endsWith(' City') ? `${properties.name} City` : properties.name;
}

const byState = new Map();
for (const code of Object.keys(names).sort()) {
  const state = code.slice(0, 2);
  byState.set(state, [...(byState.get(state) ?? []), `"${code}":${JSON.stringify(names[code])}`]);
}
const lines = [...byState.values()].map((counties) => counties.join(','));
writeFileSync(new URL('../lib/geo/county-names.json', import.meta.url), `{\n${lines.join(',\n')}\n}\n`);
