// One run: the clients post, the storm blows over, things settle, and the gateway is asked what it thinks happened.
import { MINUTE, SECOND } from '../../lib/cap/time.ts';
import { playLambda } from './lambda.ts';
import type { Sabotage } from './sabotage.ts';
import { IPAWS_CLOSES, type Submission } from './scenario.ts';
import type { Storm } from './storm.ts';
import type { World } from './world.ts';

/** Longer than any lease, back-off or Retry-After, so that whatever is still pending has come due. */
const LULL = 75 * SECOND;
const MOST_LULLS = 8;

export async function play(world: World, storm: Storm, sabotage?: Sabotage) {
  const { timeline, random, history } = storm;
  const { scenario } = history;
  const lambda = await playLambda(world, storm, sabotage);
  const runOut = () => timeline.runOut(lambda.isWorking);

  /** As the API asks, a client that gets 503 or no answer posts again. */
  const post = (submission: Submission) =>
    lambda.request('POST /v1/alerts', submission.message.client, submission.xml, (reply, by) => {
      timeline.note(`${by.label} POST ${submission.message.name} "${submission.wording}": ${reply?.statusCode}`);
      if (!reply || reply.statusCode === 503)
        return timeline.after(random.between(100, 8 * SECOND), () => post(submission));
      const { id } = JSON.parse(reply.body);
      history.posts.push({ ...submission, status: reply.statusCode, id, answeredAt: timeline.now, by });
    });
  for (const submission of scenario.submissions) timeline.after(submission.at, () => post(submission));

  for (const { message, at } of scenario.releases) {
    timeline.after(at, () => {
      const askedAt = timeline.now;
      const route = `POST /v1/alerts/${message.id}/deliveries/radio/release`;
      return lambda.request(route, 'eoc', '', (reply) =>
        history.releases.push({ message, askedAt, status: reply?.statusCode }),
      );
    });
  }
  for (
    let at = random.between(5 * SECOND, 40 * SECOND);
    at < scenario.stormLasts;
    at += random.between(SECOND, 60 * SECOND)
  )
    timeline.after(at, () => lambda.sweep(() => undefined));
  // Others can wait for the lulls. IPAWS takes nothing after five minutes, so it gets the sweeps that AWS would give.
  for (let at = scenario.stormLasts; scenario.destinations.includes('fema') && at < IPAWS_CLOSES; at += MINUTE)
    timeline.after(at, () => lambda.sweep(() => undefined));
  timeline.after(scenario.stormLasts, () => timeline.note('the storm is over'));
  await runOut();

  for (let lulls = 0, isQuiet = false; !isQuiet; lulls++) {
    if (lulls === MOST_LULLS) throw new Error(`the sweeper still finds work after ${MOST_LULLS} lulls`);
    timeline.after(LULL, () => lambda.sweep((swept) => (isQuiet = swept?.routed === 0 && swept.woken === 0)));
    await runOut();
  }

  const get = (path: string, use: (reply) => unknown) =>
    timeline.after(0, () => lambda.request(`GET ${path}`, 'eoc', '', use));
  get('/v1/alerts', ({ body }) => (history.shown = JSON.parse(body).alerts));
  const { message } = random.pick(scenario.submissions);
  get(`/v1/alerts/${message.id}/cap`, ({ body, isBase64Encoded }) => {
    history.original = { message, xml: Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8').toString() };
  });
  await runOut();
  history.endedAt = timeline.now;
}
