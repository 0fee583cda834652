/** Finds the files that `node-mpi test` runs. */
import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UsageError } from './usage.js';

const TEST_FILE = /\.ranks\.[cm]?[jt]s$/;

function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules' && !name.startsWith('.'))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return filesUnder(path);
      return TEST_FILE.test(entry.name) ? [path] : [];
    })
    .sort();
}

/** A file is taken whatever its name, and a folder stands for the `*.ranks.*` files under it. */
export function findTestFiles(paths: readonly string[]): string[] {
  const files = (paths.length === 0 ? ['.'] : paths).flatMap((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats === undefined) throw new UsageError(`there is no file or folder '${path}'.`);
    const found = stats.isDirectory() ? filesUnder(path) : [path];
    if (found.length > 0) return found;
    throw new UsageError(`there is no *.ranks.js or *.ranks.ts under '${path}'. Name the files.`);
  });
  return [...new Set(files.map((file) => resolve(file)))];
}
