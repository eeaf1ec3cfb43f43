// One run: alerts arrive, the storm blows over, things settle, and the gateway is asked what it thinks happened.
import { MINUTE, SECOND } from '../../lib/cap/time.ts';
import { playLambda, type Lambda } from './lambda.ts';
import { operate, review } from './operator.ts';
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

  async function get(path: string) {
    let text = '';
    timeline.after(0, () =>
      lambda.request(`GET ${path}`, 'eoc', '', (reply) => {
        text = Buffer.from(reply!.body, reply!.isBase64Encoded ? 'base64' : 'utf8').toString();
      }),
    );
    await runOut();
    return text;
  }

  /** Sweeps until there is nothing to do, and gives the gateway's account. */
  async function settle() {
    await runOut();
    for (let lulls = 0, isQuiet = false; !isQuiet; lulls++) {
      if (lulls === MOST_LULLS) throw new Error(`the sweeper still finds work after ${MOST_LULLS} lulls`);
      const { probes } = history.met;
      timeline.after(LULL, () => lambda.sweep((swept) => (isQuiet = swept?.routed === 0 && swept.woken === 0)));
      await runOut();
      isQuiet &&= history.met.probes === probes;
    }
    return JSON.parse(await get('/v1/alerts')).alerts;
  }

  schedulePosts(storm, lambda);
  schedulePolls(storm, lambda);
  scheduleSweeps(storm, lambda);
  for (const command of scenario.commands) timeline.after(command.at, () => operate(storm, lambda, command));
  timeline.after(scenario.stormLasts, () => timeline.note('the storm is over'));
  history.shown = await settle();

  const commands = scenario.isReviewed ? review(storm, history.shown) : [];
  if (commands.length > 0) {
    history.reviewed = { at: timeline.now, shown: history.shown };
    for (const command of commands) timeline.after(random.between(1, 100), () => operate(storm, lambda, command));
    history.shown = await settle();
  }

  const arrivals = [...scenario.submissions, ...scenario.listings];
  const { message } = arrivals.find(({ xml }) => xml.includes('<derefUri>')) ?? random.pick(arrivals);
  history.original = { message, xml: await get(`/v1/alerts/${message.id}/cap`) };
  history.endedAt = timeline.now;
  history.items = await world.items();
  history.blobs = [...lambda.blobs.keys()];
}

function schedulePosts(storm: Storm, lambda: Lambda) {
  const { timeline, random, history } = storm;
  /** As the API asks, a client that gets 503 or no answer posts again. */
  const post = (submission: Submission) =>
    lambda.request('POST /v1/alerts', submission.message.client, submission.xml, (reply, by) => {
      timeline.note(`${by.label} POST ${submission.message.name} "${submission.wording}": ${reply?.statusCode}`);
      if (!reply || reply.statusCode === 503) {
        history.unanswered.push(submission.message);
        return timeline.after(random.between(100, 8 * SECOND), () => post(submission));
      }
      const { id } = JSON.parse(reply.body);
      history.posts.push({ ...submission, status: reply.statusCode, id, answeredAt: timeline.now });
    });
  for (const submission of history.scenario.submissions) timeline.after(submission.at, () => post(submission));

  const answers = new Set(history.scenario.answers);
  storm.onTaken = ({ message, destination }) => {
    const answer = [...answers].find((each) => destination === 'radio' && each.message.references.includes(message));
    if (answer && answers.delete(answer)) timeline.after(answer.at, () => post(answer));
  };
}

/** A poll follows each new entry, so polls overlap. They then go on until one has taken in the whole feed. */
function schedulePolls({ timeline, random, history }: Storm, lambda: Lambda) {
  const { listings } = history.scenario;
  const last = Math.max(...listings.map(({ at }) => at));
  const poll = (triesLeft: number) =>
    lambda.poll((listed, by) => {
      timeline.note(`${by.label} POLLED ${listed ? `[${listed.map(({ name }) => name)}]` : 'not all'}`);
      if (listed) history.polls.push({ listed, answeredAt: timeline.now });
      else if (triesLeft > 0) timeline.after(random.between(SECOND, 30 * SECOND), () => poll(triesLeft - 1));
    });
  for (const { at } of listings) timeline.after(at + random.between(1, 100), () => poll(at === last ? 100 : 0));
}

function scheduleSweeps({ timeline, random, history: { scenario } }: Storm, lambda: Lambda) {
  const sweepAt = (at: number) => timeline.after(at, () => lambda.sweep(() => undefined));
  const { stormLasts } = scenario;
  for (let at = random.between(5 * SECOND, 40 * SECOND); at < stormLasts; at += random.between(SECOND, MINUTE))
    sweepAt(at);
  // Others can wait for the lulls. IPAWS takes nothing after five minutes, so it gets the sweeps that AWS would give.
  for (let at = stormLasts; scenario.destinations.includes('fema') && at < IPAWS_CLOSES; at += MINUTE) sweepAt(at);
}
