// The operator, who releases, retries and discards deliveries through the API.
import type { Shape } from '../../lib/api/shapes.ts';
import type { Lambda } from './lambda.ts';
import type { Command, DestinationName } from './scenario.ts';
import type { Storm } from './storm.ts';

export function operate({ timeline, history }: Storm, lambda: Lambda, { action, message, destination }: Command) {
  const askedAt = timeline.now;
  return lambda.request(`POST /v1/alerts/${message.id}/deliveries/${destination}/${action}`, 'eoc', '', (reply, by) => {
    const status = reply?.statusCode;
    timeline.note(`${by.label} ${action.toUpperCase()} ${message.name} to ${destination}: ${status}`);
    history.actions.push({ action, message, destination, askedAt, answeredAt: timeline.now, status, by });
  });
}

/** A command for each delivery that the gateway shows as needing a person. */
export function review({ random, history }: Storm, shown: Shape<'AlertSummary'>[]): Command[] {
  return history.scenario.messages.flatMap((message) =>
    (shown.find(({ id }) => id === message.id)?.deliveries ?? [])
      .filter(({ needsPerson }) => needsPerson)
      .map(({ destination, state }) => ({
        action: random.pick(['discard', state === 'held' ? 'release' : 'retry']),
        message,
        destination: destination as DestinationName,
      })),
  );
}
