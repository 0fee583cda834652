// Builds what the npm package holds beyond the sources. npm runs this before it packs, and when it
// installs from a git URL; so it never installs system packages, and a missing MPI is not fatal.
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PACKED_GYP_FILE, root } from './addons.js';
import { prebuildLocally, prebuildRelease, provideReleaseTools } from './release/prebuilds.js';
import { run, runScript } from './run-program.js';

const { npm_command: command, NODE_MPI_RELEASE } = process.env;
const mustBeWhole = command === 'publish' || NODE_MPI_RELEASE === '1';

async function hasReleaseTools(): Promise<boolean> {
  try {
    await provideReleaseTools();
    return true;
  } catch (error) {
    if (mustBeWhole) throw error;
    console.warn(
      `node-mpi: the tools of a release can't be had: ${(error as Error).message}\n` +
        `node-mpi: left out: the binaries for other processors than ${process.arch}, and for ` +
        'older systems than this one.',
    );
    return false;
  }
}

await runScript('node-mpi', async () => {
  // Files whose sources are gone must not be packed.
  for (const stale of ['dist', 'prebuilds'])
    rmSync(join(root, stale), { recursive: true, force: true });
  run([process.execPath, '--import', 'tsx', 'scripts/build-js.ts']);
  run(['tsc', '--project', 'tsconfig.types.json']);
  copyFileSync(join(root, 'binding.gyp'), join(root, PACKED_GYP_FILE));

  // An install needs binaries for this machine only.
  if ((mustBeWhole || command === 'pack') && (await hasReleaseTools())) return prebuildRelease();
  const missing = prebuildLocally().map((addon) => `${addon}.node`);
  if (missing.length > 0) {
    console.warn(`node-mpi: left out, for want of a compiler wrapper: ${missing.join(', ')}.`);
  }
});
