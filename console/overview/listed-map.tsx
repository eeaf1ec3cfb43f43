import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { Area } from '../../lib/cap/model.ts';
import { alertLink, goTo } from '../address.ts';
import { readAlert } from '../api/calls.ts';
import { limited } from '../api/limited.ts';
import { useLoaded } from '../api/polling.ts';
import type { Summary } from '../api/shapes.ts';
import { areasOf } from '../cap/places.ts';
import { AlertMap } from '../map/alert-map.tsx';
import { counted, titleOf } from '../parts/wording.ts';

const inTurn = limited(2);

/** The list has no areas, so each alert is read for them, once. */
export function ListedMap({ alerts, hasMore }: { alerts: readonly Summary[]; hasMore: boolean }): VNode {
  const asked = useRef(new Map<string, Promise<Area[] | undefined>>());
  const areasFor = async (id: string): Promise<Area[] | undefined> => {
    const reading =
      asked.current.get(id) ??
      inTurn(() => readAlert(id)).then(
        ({ alert }) => areasOf(alert),
        // Forgotten, so that the next round asks again. Meanwhile it counts as not drawn.
        () => void asked.current.delete(id),
      );
    asked.current.set(id, reading);
    return reading;
  };
  const ids = alerts.map(({ id }) => id);
  const { value: known } = useLoaded(
    ids.join(),
    async () => new Map(await Promise.all(ids.map(async (id) => [id, await areasFor(id)] as const))),
    { every: 10 },
  );
  const mapped = alerts.flatMap((alert) => {
    const areas = known?.get(alert.id);
    return areas ? { id: alert.id, title: titleOf(alert), status: alert.status, areas } : [];
  });
  return (
    <>
      <AlertMap alerts={mapped} onOpen={(id) => goTo(alertLink(id))} />
      {mapped.length < alerts.length && (
        <p class="hint">Still to draw: {counted(alerts.length - mapped.length, 'alert')}.</p>
      )}
      {hasMore && <p class="hint">The map has only the alerts that are listed. Look further back for more.</p>}
    </>
  );
}
