// dynalite and fauxqs, for as long as the parent is connected. The arguments are a folder and the queues' names.
import { startQueues, startTable } from '../local/services.ts';

const [folder, ...names] = process.argv.slice(2);
const [table, queues] = await Promise.all([startTable(folder), startQueues(names)]);
const { aws, urls, urgentUrls } = queues;
process.send?.({ table: { aws: table.aws }, queues: { aws, urls, urgentUrls } });
process.on('disconnect', () => process.exit());
