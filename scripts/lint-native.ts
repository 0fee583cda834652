// clang-format on all C and C++, then clang-tidy on the addons, or on the files given.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { addonApiFolder, filesUnder, mpiFlags, nodePrefix, root } from './addons.js';
import { findToolchains } from './find-mpi.js';
import { run, runScript } from './run-program.js';

function compilerFlags(): string[] {
  const toolchains = findToolchains();
  // Open MPI's constants are casts of addresses, on which several checks misfire.
  const toolchain = toolchains.find(({ abi }) => abi === 'mpich') ?? toolchains[0];
  if (!toolchain) throw new Error('clang-tidy needs the headers of an MPI.');
  return [
    ...['-std=c++17', '-DNAPI_VERSION=8', '-DNAPI_CPP_EXCEPTIONS', '-Inative'],
    `-isystem${join(nodePrefix(), 'include', 'node')}`,
    `-isystem${addonApiFolder()}`,
    ...mpiFlags(toolchain),
  ];
}

function isTidy(file: string, flags: readonly string[]): Promise<boolean> {
  return new Promise((resolve) => {
    execFile('clang-tidy', ['--quiet', file, '--', ...flags], { cwd: root }, (error, stdout) => {
      if (error) console.error(stdout || error.message);
      resolve(!error);
    });
  });
}

/** The folders of native/, from the top down. The loader is an addon of its own. */
const LAYERS = ['debug', 'extras', 'mpi', 'vendors', 'core', 'loader'];

function checkLayers(file: string): void {
  const own = LAYERS.indexOf(file.split('/')[1]);
  for (const [, header] of readFileSync(join(root, file), 'utf8').matchAll(/^#include "(.*)"/gm)) {
    if (LAYERS.indexOf(header.split('/')[0]) >= own) continue;
    throw new Error(`${file} includes ${header}, which is not in its own layer or a lower one.`);
  }
}

await runScript('lint', async () => {
  const given = process.argv.slice(2);
  const files =
    given.length > 0
      ? given
      : ['native', 'bench', 'examples', 'test'].flatMap((folder) =>
          filesUnder(folder, /\.(c|cc|h)$/),
        );
  filesUnder('native', /\.(cc|h)$/).forEach(checkLayers);
  run(['clang-format', '--dry-run', '--Werror', ...files]);

  const flags = compilerFlags();
  const queue = files.filter((file) => file.endsWith('.cc')).values();
  const untidy: string[] = [];
  await Promise.all(
    Array.from({ length: availableParallelism() }, async () => {
      for (const file of queue) if (!(await isTidy(file, flags))) untidy.push(file);
    }),
  );
  if (untidy.length > 0) throw new Error(`clang-tidy objects to ${untidy.join(', ')}.`);
});
