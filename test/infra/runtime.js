// What Lambda's runtime does: imports the handler at the first event, and calls it with each.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [file, name] = process.env._HANDLER.split('.');

/** The modules that this process has loaded. The debugger lists them afterwards, so it slows nothing before. */
async function loadedFiles() {
  const session = new (await import('node:inspector')).Session();
  const urls = new Set();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params }) => urls.add(params.url));
  session.post('Debugger.enable');
  session.disconnect();
  return [...urls].filter((url) => url.endsWith('.mjs'));
}

process.on('message', async ({ event, timeout, listFiles }) => {
  const [startedAt, cpuBefore] = [Date.now(), process.cpuUsage()];
  const context = { awsRequestId: 'local', getRemainingTimeInMillis: () => startedAt + timeout * 1000 - Date.now() };
  try {
    const result = await (await import(pathToFileURL(resolve(`${file}.mjs`))))[name](event, context);
    const [milliseconds, { user, system }] = [Date.now() - startedAt, process.cpuUsage(cpuBefore)];
    const files = listFiles ? await loadedFiles() : [];
    process.send({ result, milliseconds, cpuMilliseconds: (user + system) / 1000, files, node: process.version });
  } catch (fault) {
    process.send({ fault: fault.stack });
  }
});
process.on('disconnect', () => process.exit());
