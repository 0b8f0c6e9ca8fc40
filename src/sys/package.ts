/** Where this package is installed, and how its heavier dependencies are loaded on first use. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

let requireHere: NodeJS.Require | undefined;

export function requireLate(id: string): unknown {
  return (requireHere ??= process.getBuiltinModule('node:module').createRequire(import.meta.filename))(id);
}

/** The absolute path of a file that ships with the package. */
export function packagePath(relative: string): string {
  return join(import.meta.filename, '../../..', relative);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string }).version;
}
