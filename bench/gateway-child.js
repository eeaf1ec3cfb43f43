// The built handlers in a process of their own. Plain JavaScript, so that no compiler counts towards its memory.
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import { apiHandler } from '../dist/functions/api.js';
import { checkHandler } from '../dist/functions/check.js';
import { pollHandler } from '../dist/functions/poll.js';
import { jsonLog, wireGateway } from '../dist/functions/wiring.js';
import { loadKeyring } from '../dist/lib/api/keys.js';
import { parseConfig } from '../dist/lib/config/schema.js';
import { machineSecrets } from '../dist/lib/config/secrets.js';
import { fileBlobs } from '../dist/lib/store/file-blobs.js';
import { httpApi } from '../dist/local/http-api.js';
import { lambdaContext } from '../dist/local/lambda-context.js';
import { listenOnLoopback } from '../dist/local/loopback.js';

const [{ settings, secrets, table, queues, folder }] = await once(process, 'message');
const config = parseConfig(settings);
const readSecret = machineSecrets(secrets, folder);
const store = { table, queues, blobs: fileBlobs(folder) };
const gateway = await wireGateway({ config, readSecret, store, log: jsonLog('silent') });
const keyring = await loadKeyring(config.clients, readSecret);

/** Linux's maxRSS starts from that of the parent process. */
function peakBytes() {
  if (!existsSync('/proc/self/status')) return process.resourceUsage().maxRSS * 1024;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]) * 1024;
}

let mark;
const COMMANDS = {
  poll: (source) => pollHandler(gateway)({ source }, lambdaContext('poll', 60)),
  check: (destination) => checkHandler(gateway)({ destination }, lambdaContext('check', 60)),
  mark() {
    mark = { profiler: new GCProfiler(), heap: getHeapStatistics().used_heap_size, cpu: process.cpuUsage() };
    mark.profiler.start();
    return true;
  },
  usage() {
    const { user, system } = process.cpuUsage(mark.cpu);
    const used = ({ heapStatistics }) => heapStatistics.usedHeapSize;
    const freed = mark.profiler.stop().statistics.reduce((sum, gc) => sum + used(gc.beforeGC) - used(gc.afterGC), 0);
    const allocatedBytes = freed + getHeapStatistics().used_heap_size - mark.heap;
    return { cpuMilliseconds: (user + system) / 1000, allocatedBytes, peakBytes: peakBytes() };
  },
};

process.on('message', async ([command, argument]) => process.send(await COMMANDS[command](argument)));
process.on('disconnect', () => process.exit());
process.send(await listenOnLoopback(httpApi(apiHandler(gateway, async () => keyring))));
