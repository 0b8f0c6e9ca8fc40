/** Where this package is installed, and how its heavier dependencies are loaded on first use. */
import { createRequire } from 'node:module';
import { join } from 'node:path';

export const requireLate = createRequire(import.meta.filename);

/** The absolute path of a file that ships with the package. */
export function packagePath(relative: string): string {
  return join(import.meta.filename, '../../..', relative);
}

export function packageVersion(): string {
  return (requireLate(packagePath('package.json')) as { version: string }).version;
}
