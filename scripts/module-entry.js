// Part of each entry for `import`, into which this file is bundled.
import { BUNDLED } from '../lib/loader/bundled.js';

/**
 * The path of the CommonJS file that an entry stands for. It is beside the entry, unless a user's
 * bundler has moved that: then it is wherever the package is installed for the bundle.
 * @param {{ filename?: string, url?: string }} meta The entry's own; in a CommonJS bundle it is empty.
 * @param {string} name
 */
export function fileBehind({ filename: entry, url }, name) {
  if (entry?.endsWith(`/dist/lib/${name}.mjs`)) return `${entry.slice(0, -'mjs'.length)}js`;
  const { createRequire } = process.getBuiltinModule('node:module');
  try {
    const { resolve } = createRequire(entry ?? url ?? process.argv[1]);
    return resolve(name === 'index' ? 'node-mpi' : `node-mpi/${name}`);
  } catch {
    throw new Error(BUNDLED);
  }
}
