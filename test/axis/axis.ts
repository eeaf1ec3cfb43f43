// Apache Axis 1.4, the toolkit that DM-OPEN ran on, from Debian's libaxis-java.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const run = promisify(execFile);

const JARS = 'axis jaxrpc saaj wsdl4j commons-discovery commons-logging javax.mail javax.activation'
  .split(' ')
  .map((name) => `/usr/share/java/${name}.jar`);
const PACKAGES = {
  'http://dmi-services.org': 'capgw.nwem',
  'http://dmi-services.org/beans': 'capgw.beans',
  'urn:oasis:names:tc:emergency:cap:1.1': 'capgw.cap',
};
// These runs are short, and start faster without the optimising compiler.
const QUICK_START = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

export const AXIS = 'a JDK and Apache Axis 1.4 (the Debian packages default-jdk-headless and libaxis-java)';
export const hasAxis = JARS.every((jar) => existsSync(jar)) && spawnSync('javac', ['--version']).status === 0;

const classPath = (folder: string) => ['-cp', [folder, ...JARS].join(delimiter)];
const java = (folder: string, ...args: string[]) => [...QUICK_START, ...classPath(folder), ...args];

/** Runs WSDL2Java into the folder, and compiles what it wrote together with the Java beside this file. */
export async function generate(wsdl: string, folder: string) {
  const file = join(folder, 'nwem.wsdl');
  writeFileSync(file, wsdl);
  const packages = Object.entries(PACKAGES).flatMap(([namespace, name]) => ['--NStoPkg', `${namespace}=${name}`]);
  await run('java', java(folder, 'org.apache.axis.wsdl.WSDL2Java', '--server-side', '-o', folder, ...packages, file));
  const sources = [folder, fileURLToPath(new URL('.', import.meta.url))].flatMap((root) =>
    readdirSync(root, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.java'))
      .map((name) => join(root, name)),
  );
  const options = QUICK_START.map((option) => `-J${option}`);
  await run('javac', [...options, '-nowarn', '-d', folder, ...classPath(folder), ...sources]);
}

export async function startAxisServer(folder: string) {
  const child = spawn('java', java(folder, 'NwemServer', join(folder, 'capgw/nwem/deploy.wsdd')), { cwd: folder });
  const closed = once(child, 'close');
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  const [port] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    closed.then(() => Promise.reject(new Error(`the Axis server ended: ${log}`))),
  ]);
  return {
    url: `http://127.0.0.1:${port}`,
    async close() {
      child.kill();
      await closed;
    },
  };
}

/** What the generated client saw, by name. */
export async function runAxisClient(folder: string, url: string) {
  const { stdout } = await run('java', java(folder, 'NwemClient', url), { cwd: folder, timeout: 30_000 });
  return Object.fromEntries([...stdout.matchAll(/^(\w+)=(.*)$/gm)].map(([, name, value]) => [name, value]));
}
