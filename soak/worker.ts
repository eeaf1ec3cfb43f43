// Plays the seeds that it is sent, and asks for more by sending back their tally.
import { seedsFrom, sum, tallyRuns } from '../test/model/model.ts';

process.on('message', async ({ firstSeed, count }: { firstSeed: number; count: number }) => {
  process.send!(await tallyRuns(seedsFrom(firstSeed, count)));
});
process.send!(sum([]));
