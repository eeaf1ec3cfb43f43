import type { Message } from '../test/model/messages.ts';
import { runs, tallyOf } from '../test/model/model.ts';
import type { Scenario } from '../test/model/scenario.ts';
import { START } from '../test/model/timeline.ts';

/** One run's messages, every event in it, and what the checks made of it. */
export async function replay(seed: number) {
  const result = { lines: [] as string[], failures: [] as string[] };
  for await (const run of runs([seed])) {
    const { messages } = run.history.scenario;
    const withNames = (text: string) => messages.reduce((named, { id, name }) => named.replaceAll(id, name), text);
    const observed = run.observations.map(({ kind, detail }) => `${kind}: ${detail}`);
    result.lines = [settingsOf(run.history.scenario), ...messages.map(describe), ...run.trace, ...observed].map(
      withNames,
    );
    result.failures = tallyOf(run).failures.map(withNames);
  }
  return result;
}

function settingsOf({ destinations, isFiltered, needsApproval, isAuthoritative, retentionDays, down }: Scenario) {
  return JSON.stringify({ destinations, isFiltered, needsApproval, isAuthoritative, retentionDays, down });
}

function describe({ name, alert, client, references, event, isBlocked, expiresAt }: Message) {
  const kind = [alert.status, alert.scope, alert.msgType, event, isBlocked && 'blocked'].filter(Boolean).join(' ');
  return `${name}: ${kind} from ${client}, references [${references.map((each) => each.name)}], expires at ${(expiresAt - START) / 1000}`;
}
