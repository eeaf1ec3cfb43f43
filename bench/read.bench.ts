import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
// The built package, since tsx adds work to every function that it compiles.
import { readAlert } from 'cap-gateway';
import { XmlDocument, XmlLibError, XsdValidator } from 'libxml2-wasm';
import { Unavailable, type Benchmark } from './benchmark.ts';
import { compare } from './compare.ts';

const [SMALLEST, LARGEST] = [5 * 1024, 10 * 1024];
const VERSIONS = ['1.1', '1.2'];

interface Sample {
  bytes: Buffer;
  schema: XsdValidator;
}

function loadSamples(): Sample[] {
  const data = process.env.CAPGW_TEST_DATA ?? '';
  const corpus = join(data, 'corpus', 'cap');
  const schemaPath = (version: string): string => join(data, 'schemas', `CAP-v${version}.xsd`);
  if (data === '' || ![corpus, ...VERSIONS.map(schemaPath)].every((path) => existsSync(path))) {
    throw new Unavailable(
      'set CAPGW_TEST_DATA to a folder that has real CAP alerts of 5 to 10 KB under corpus/cap/, ' +
        'and the OASIS schemas as schemas/CAP-v1.1.xsd and schemas/CAP-v1.2.xsd',
    );
  }
  const schemas = new Map(
    VERSIONS.map((version) => [
      version,
      XsdValidator.fromDoc(XmlDocument.fromBuffer(readFileSync(schemaPath(version)))),
    ]),
  );
  const samples = readdirSync(corpus, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name)))
    .filter(({ length }) => length >= SMALLEST && length <= LARGEST)
    .flatMap((bytes) => {
      // Either side may stop early at a fault, so only what both accept is timed.
      const { valid, version } = readAlert(bytes);
      const schema = schemas.get(version ?? '');
      return valid && schema && passesSchema({ bytes, schema }) ? [{ bytes, schema }] : [];
    });
  if (samples.length === 0) throw new Unavailable(`${corpus} has no valid CAP 1.1 or 1.2 alert of 5 to 10 KB`);
  return samples;
}

function passesSchema({ bytes, schema }: Sample): boolean {
  let document: XmlDocument | undefined;
  try {
    document = XmlDocument.fromBuffer(bytes);
    schema.validate(document);
    return true;
  } catch (fault) {
    if (fault instanceof XmlLibError) return false;
    throw fault;
  } finally {
    document?.dispose();
  }
}

export const benchmark: Benchmark = {
  title: 'read and fully validate real alerts of 5 to 10 KB',
  run() {
    const samples = loadSamples();
    const { ours, theirs, ratio, rounds } = compare(
      () => samples.forEach(({ bytes }) => readAlert(bytes)),
      () => samples.forEach(passesSchema),
    );
    const meanSize = samples.reduce((sum, { bytes }) => sum + bytes.length, 0) / samples.length;
    const rate = (passes: number): string =>
      `${Math.round(passes * samples.length).toLocaleString('en-US')} alerts a CPU second`;
    return [
      `${samples.length} alerts, of ${(meanSize / 1024).toFixed(1)} KB on average; medians of ${rounds} rounds`,
      `readAlert     ${rate(ours)} (parse, schema, rules and model)`,
      `libxml2-wasm  ${rate(theirs)} (parse and schema)`,
      `ratio         ${ratio.median.toFixed(2)} (quartiles ${ratio.lowerQuartile.toFixed(2)} and ${ratio.upperQuartile.toFixed(2)}; the target is 1.00 or more)`,
    ];
  },
};
