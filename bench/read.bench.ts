import { readFileSync } from 'node:fs';
// The built package, since tsx adds work to every function that it compiles.
import { readAlert } from 'cap-gateway';
import { XmlDocument, XmlLibError, XsdValidator } from 'libxml2-wasm';
import type { Benchmark } from './benchmark.ts';
import { compare, quantile } from './compare.ts';
import { dataPath, madeUpAlerts, realAlerts } from './samples.ts';

const [CAP_TS_ROUNDS, PASSES] = [11, 20];

interface Sample {
  bytes: Buffer;
  schema: XsdValidator | undefined;
}

/** By CAP version; nothing unless all are there. */
function loadSchemas(): Map<string | null, XsdValidator> | undefined {
  const schemas = new Map<string | null, XsdValidator>();
  for (const version of ['1.0', '1.1', '1.2']) {
    const path = dataPath('schemas', `CAP-v${version}.xsd`);
    if (path === undefined) return undefined;
    schemas.set(version, XsdValidator.fromDoc(XmlDocument.fromBuffer(readFileSync(path))));
  }
  return schemas;
}

function passesLibxml2({ bytes, schema }: Sample): boolean {
  let document: XmlDocument | undefined;
  try {
    document = XmlDocument.fromBuffer(bytes);
    schema?.validate(document);
    return true;
  } catch (fault) {
    if (fault instanceof XmlLibError) return false;
    throw fault;
  } finally {
    document?.dispose();
  }
}

interface CapTs {
  CAP_1_2: { Alert: { fromXML(xml: string): unknown } };
}

/** It reads only CAP 1.2, may answer later, and validates no schema, so it is timed apart. */
async function againstCapTs(alerts: Buffer[]): Promise<string[]> {
  const name = '@dec112/cap-ts';
  const library = (await import(name).catch(() => undefined)) as CapTs | undefined;
  if (!library) return [`${name} or its tslib is not installed, so it is not shown`];
  const theirs = async (bytes: Buffer): Promise<unknown> => await library.CAP_1_2.Alert.fromXML(bytes.toString());
  const outcomes = await Promise.allSettled(alerts.map(theirs));
  const shared = alerts.filter((_, index) => outcomes[index]?.status === 'fulfilled');
  if (shared.length === 0) return [`${name} reads none of these alerts`];

  const rateOf = async (read: (bytes: Buffer) => unknown): Promise<number> => {
    const before = process.cpuUsage();
    for (let pass = 0; pass < PASSES; pass++) for (const bytes of shared) await read(bytes);
    const { user, system } = process.cpuUsage(before);
    return (PASSES * shared.length) / ((user + system) / 1e6);
  };
  const [rates, ratios]: [number[], number[]] = [[], []];
  for (let round = 0; round < CAP_TS_ROUNDS; round++) {
    const rate = await rateOf(theirs);
    rates.push(rate);
    ratios.push((await rateOf((bytes) => readAlert(bytes))) / rate);
  }
  const rate = Math.round(quantile(rates, 0.5)).toLocaleString('en-US');
  return [
    `${name}  ${rate} alerts a CPU second (parse and model), on the ${shared.length} that it reads`,
    `ratio         ${quantile(ratios, 0.5).toFixed(2)} (median of ${CAP_TS_ROUNDS} rounds; there is no target)`,
  ];
}

export const benchmark: Benchmark = {
  title: 'read and fully validate alerts of 5 to 10 KB',
  async run() {
    const schemas = loadSchemas();
    // Either side may stop early at a fault, so only what both accept is timed.
    const accepted = (alerts: Buffer[]): Sample[] =>
      alerts.flatMap((bytes) => {
        const { valid, version } = readAlert(bytes);
        const sample = { bytes, schema: schemas?.get(version) };
        return valid && passesLibxml2(sample) ? [sample] : [];
      });
    const real = accepted(realAlerts());
    const isReal = real.length > 0;
    const samples = isReal ? real : accepted(madeUpAlerts());

    const { ours, theirs, ratio, rounds } = compare(
      () => samples.forEach(({ bytes }) => readAlert(bytes)),
      () => samples.forEach(passesLibxml2),
    );
    const kilobytes = samples.reduce((sum, { bytes }) => sum + bytes.length, 0) / samples.length / 1024;
    const rate = (passes: number): string =>
      `${Math.round(passes * samples.length).toLocaleString('en-US')} alerts a CPU second`;
    const quartiles = `quartiles ${ratio.lowerQuartile.toFixed(2)} and ${ratio.upperQuartile.toFixed(2)}`;
    return [
      ...(isReal ? [] : ["CAPGW_TEST_DATA has no real alerts under corpus/cap/, so these are the project's own"]),
      ...(schemas ? [] : ['CAPGW_TEST_DATA has no OASIS schemas under schemas/, so libxml2-wasm only parses']),
      `${samples.length} ${isReal ? 'real' : 'made-up'} alerts, of ${kilobytes.toFixed(1)} KB on average; medians of ${rounds} rounds`,
      `readAlert     ${rate(ours)} (parse, schema, rules and model)`,
      `libxml2-wasm  ${rate(theirs)} (${schemas ? 'parse and schema' : 'parse only'})`,
      `ratio         ${ratio.median.toFixed(2)} (${quartiles}; ${isReal && schemas ? 'the target is 1.20 or more' : 'the target does not apply'})`,
      ...(await againstCapTs(samples.map(({ bytes }) => bytes))),
    ];
  },
};
