import { readFileSync } from 'node:fs';
// The built package, since tsx adds work to every function that it compiles.
import { readAlert } from 'cap-gateway';
import { XmlDocument, XmlLibError, XsdValidator } from 'libxml2-wasm';
import type { Benchmark } from './benchmark.ts';
import { compare } from './compare.ts';
import { dataPath, madeUpAlerts, realAlerts } from './samples.ts';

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

export const benchmark: Benchmark = {
  title: 'read and fully validate alerts of 5 to 10 KB',
  run() {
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
      `ratio         ${ratio.median.toFixed(2)} (${quartiles}; ${isReal && schemas ? 'the target is 1.00 or more' : 'the target does not apply'})`,
    ];
  },
};
