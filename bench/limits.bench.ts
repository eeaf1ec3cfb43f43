import type { RequestListener, ServerResponse } from 'node:http';
import { MAX_BYTES } from '../lib/cap/read.ts';
import { MAX_CHAIN } from '../lib/gateway/chain/walk.ts';
import type { Benchmark } from './benchmark.ts';
import { HEAP_MB, withGateways, type GatewayProcess, type InProcess } from './gateway-process.ts';
import { GROWN, mostOf, names, updateOf } from './large-alerts.ts';
import { freshAlert } from './pipeline.ts';

const [MOST_MILLISECONDS, MOST_MB] = [1000, 256];
const MIB = 1024 * 1024;
/** Leaves room for the alert round it. */
const filled = (piece: string): string => piece.repeat((MAX_BYTES - 4096) / piece.length);

let answer: (response: ServerResponse) => void = (response) => response.end();
const outside: RequestListener = (request, response) => request.resume().on('end', () => answer(response));

function endless(response: ServerResponse): void {
  const chunk = Buffer.alloc(MIB, ' ');
  response.on('drain', () => response.write(chunk)).write(chunk);
}

type Job = (gateway: GatewayProcess) => Promise<string>;
const posting =
  (body: string, path = '/v1/alerts'): Job =>
  (gateway) =>
    gateway.request(path, body);
const calling =
  (handler: 'poll' | 'check', name: string, reply: typeof answer): Job =>
  async (gateway) => {
    answer = reply;
    const result = await gateway.run(handler, name);
    if (handler === 'check') return result;
    const { sources } = JSON.parse((await gateway.request('/v1/sources')).slice(4)) as { sources: { name: string }[] };
    return JSON.stringify(sources.find((source) => source.name === name));
  };
const signedWith = (inside: string): Job => {
  const signature = `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#">${inside}</Signature>`;
  return posting(freshAlert().replace('</alert>', `${signature}</alert>`), '/v1/validate');
};

/** Each limit, with what its refusal must say. */
function limits(): [string, RegExp, Job][] {
  const entities = names('e', 10).map((name, level) => `<!ENTITY ${name} "${`&e-${level + 1};`.repeat(10)}">`);
  const doctype = `<!DOCTYPE alert [${entities.join('')}<!ENTITY e-10 "x">]><alert`;
  const attributes = names('a', 200_000).map((name) => ` ${name}=""`);
  const redirect = (response: ServerResponse): void => void response.writeHead(302, { location: '/again' }).end();
  return [
    ['a body of 4 MiB', /^413/, posting(freshAlert().padEnd(MAX_BYTES + 1))],
    ['32 levels', /xml\.too-deep/, posting(freshAlert().replace('<info>', filled('<a>')))],
    ['a DOCTYPE', /xml\.doctype/, posting(freshAlert('&e-0;').replace('<alert', doctype).replace('&amp;', '&'))],
    ['500 open elements in a wrapper', /xml\.too-deep/, posting(`<feed>${filled('<a>')}`)],
    [
      'one alert in a wrapper',
      /only one is taken/,
      posting(`<alerts>${filled(freshAlert().replace(/^.*?\?>/, ''))}</alerts>`),
    ],
    ['200,000 elements', /200000 elements/, posting(freshAlert().replace('<info>', `${filled('<info/>')}<info>`))],
    ['200,000 elements in a wrapper', /200000 elements/, posting(`<alerts>${filled('<alert/>')}</alerts>`)],
    [
      '16 MiB of inherited namespaces',
      /16 MiB/,
      posting(`<alerts xmlns="${'x'.repeat(MIB)}">${'<alert/>'.repeat(1e5)}`),
    ],
    [
      '200 findings of a code',
      /^422 .* more/,
      posting(freshAlert().replace('<info>', `${'<a/>'.repeat(199_000)}<info>`)),
    ],
    ['an identifier of 1,024 characters', /^422 .*1,?024/, posting(freshAlert(filled('x')))],
    [`${MAX_CHAIN} references`, /^422 .*1,?000/, posting(updateOf(names('earlier', 60_000), Date.now()))],
    ['names under a signature', /elements and attributes/, signedWith('<a b=""/>'.repeat(150_000))],
    ['nodes under a signature', /more than 500000 nodes/, signedWith(filled('<!---->x'))],
    ['attributes under a signature', /more than 64 attributes/, signedWith(`<a${attributes.join('')}/>`)],
    ["a feed's page of 32 MiB", /32 MiB/, calling('poll', 'feed', endless)],
    ["a feed's 5 redirects", /redirect/, calling('poll', 'feed', redirect)],
    ['a DM-OPEN reply of 64 MiB', /larger than the limit/, calling('poll', 'dm-open', endless)],
    ['an IPAWS reply of 4 MiB', /larger than the limit/, calling('check', 'ipaws', endless)],
  ];
}

function line(name: string, figure: number, most: number, unit: string): string {
  const verdict = `ratio ${(figure / most).toFixed(2)} to the target of ${most} ${unit}${figure < most ? '' : ': MISSED'}`;
  return `  ${name.padEnd(36)}${figure.toFixed(0).padStart(5)} ${unit}, ${verdict}`;
}

async function refusals(gateway: GatewayProcess): Promise<string[]> {
  await gateway.request('/v1/alerts', freshAlert());
  const lines = [`Time to refuse what is past a limit, by the clock, in a process with a heap of ${HEAP_MB} MB:`];
  for (const [name, refusal, job] of limits()) {
    const { said, milliseconds, cpuMilliseconds } = await gateway.measure(() => job(gateway));
    if (!refusal.test(said)) throw new Error(`${name} was not refused as it should be: ${said.slice(0, 500)}`);
    lines.push(`${line(name, milliseconds, MOST_MILLISECONDS, 'ms')} (${cpuMilliseconds.toFixed(0)} ms of CPU)`);
  }
  return lines;
}

async function peaks(inProcess: InProcess): Promise<string[]> {
  const lines = ['Peak resident memory of a new API process that accepts one alert, for every kind of destination:'];
  const large = Object.entries(GROWN).map(([name, grow]) => [`4 MiB of ${name}`, grow(mostOf(grow))] as const);
  for (const [name, xml] of [['the 1.5 KB sample', freshAlert()] as const, ...large]) {
    const { said, peakBytes } = await inProcess((gateway) => gateway.measure(() => gateway.request('/v1/alerts', xml)));
    if (!said.startsWith('202')) throw new Error(`${name} was not accepted: ${said.slice(0, 500)}`);
    lines.push(line(name, peakBytes / MIB, MOST_MB, 'MB'));
  }
  return lines;
}

export const benchmark: Benchmark = {
  title: 'refuse what is past each limit, and accept the largest alerts',
  run: () => withGateways(async (inProcess) => [...(await inProcess(refusals)), ...(await peaks(inProcess))], outside),
};
