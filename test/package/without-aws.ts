import { execFileSync } from 'node:child_process';

/** Imports a module in a new process, where resolving any AWS package throws. */
export function importWithoutAws(specifier: string, cwd: string) {
  const hook = `export function resolve(name, context, next) {
    if (/^(@aws|@smithy|aws-)/.test(name)) throw new Error('it loads ' + name);
    return next(name, context);
  }`;
  const script = `import { register } from 'node:module';
    register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    console.log(await import('${specifier}').then(Object.keys, String));`;
  return execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd, encoding: 'utf8' });
}
