/** Where this package is installed, and how its heavier dependencies are loaded on first use. */
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

export const requireLate = createRequire(import.meta.url);

/** The absolute path of a file that ships with the package. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}

export function packageVersion(): string {
  return (requireLate(packagePath('package.json')) as { version: string }).version;
}
