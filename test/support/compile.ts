/** Turns the TypeScript and C programs of the tests into something that a rank can run. */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import type { Installation } from '../../lib/jobs/installations.js';

/** A file: a URL, or a path from the root of the project. */
export type Source = string | URL;

const ROOT = new URL('../../', import.meta.url);
// Inside the package, so that 'node-mpi' resolves to the package itself.
const OUTPUT = fileURLToPath(new URL('build/test/', ROOT));

export function pathOf(source: Source): string {
  return fileURLToPath(new URL(source, ROOT));
}

/** Makes a file that is named after its inputs, unless it is there. Safe between test workers. */
function cached(name: string, inputs: unknown, make: (path: string) => void): string {
  const digest = createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, 12);
  const path = join(OUTPUT, `${digest}-${name}`);
  if (!existsSync(path)) {
    mkdirSync(OUTPUT, { recursive: true });
    const draft = `${path}.${process.pid}`;
    make(draft);
    renameSync(draft, path);
  }
  return path;
}

function bundleEntry(path: string): string {
  const { outputFiles } = buildSync({
    stdin: { contents: `import ${JSON.stringify(path)};`, resolveDir: dirname(path) },
    outfile: join(OUTPUT, 'bundle.mjs'),
    write: false,
    bundle: true,
    packages: 'external',
    // Without the project's `paths`, 'node-mpi' stays the built package.
    tsconfigRaw: {},
    platform: 'node',
    format: 'esm',
    target: 'node20',
    sourcemap: 'inline',
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(path)) },
  });
  const code = outputFiles.map(({ text }) => text).join('');
  return cached(`${basename(path, extname(path))}.mjs`, code, (draft) => {
    writeFileSync(draft, code);
  });
}

/** The path of a JavaScript file that runs `source`. `import.meta.url` stays that of `source`. */
export function bundle(source: Source): string {
  const path = pathOf(source);
  return extname(path) === '.ts' ? bundleEntry(path) : path;
}

/** The path of the executable that `mpi`'s compiler wrapper makes of one C file. */
export function compileC(mpi: Installation, source: Source, flags: readonly string[] = []): string {
  const { mpicc, version } = mpi;
  if (mpicc === null) throw new Error(`There is no mpicc beside ${mpi.launcher}.`);
  const path = pathOf(source);
  const inputs = [mpicc, version, flags, readFileSync(path, 'utf8')];
  return cached(basename(path, '.c'), inputs, (draft) => {
    execFileSync(mpicc, ['-O1', '-Wall', path, '-o', draft, ...flags]);
  });
}
