import { join } from 'node:path';

/**
 * The built form of a file in `jobs/programs/` or `testing/programs/`. This module lies two folders
 * below the package's root, both as source and in a bundle.
 */
export function ownProgram(name: string): string {
  return join(import.meta.dirname, '../../dist/lib', `${name}.js`);
}
