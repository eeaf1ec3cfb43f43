// The feed as a GeoJSON FeatureCollection, with the flat properties that GIS tools show as columns.
import { drawingOf } from '../gateway/feeds/drawing.ts';
import { changedAt } from '../gateway/feeds/page.ts';
import { digestOf, type FeedFormat } from './feed-format.ts';
import { iso } from './views.ts';

const TYPE = 'application/geo+json';

export const GEOJSON: FeedFormat = {
  type: TYPE,
  async item(item, cap) {
    const { record, alert, note } = item;
    const { geometry, ...drawn } = await drawingOf(alert);
    const properties = {
      id: record.id,
      ...digestOf(item),
      eventCodes: record.summary.eventCodes.join(','),
      updated: iso(changedAt(record)),
      cap,
      ...drawn,
      matchNote: note,
    };
    // Some tools take their columns from the first feature, so every feature has them all.
    return JSON.stringify(
      { type: 'Feature', id: record.id, geometry, properties },
      (_, value: unknown) => value ?? null,
    );
  },
  page({ items }, { links }) {
    const typed = links.map((link) => ({ ...link, type: TYPE }));
    return `{"type":"FeatureCollection","links":${JSON.stringify(typed)},"features":[${items.join(',')}]}`;
  },
};
