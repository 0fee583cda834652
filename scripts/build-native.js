// Compiles the addons with node-gyp, redoing only what changed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import {
  addonApiFolder,
  addonFolder,
  installAddons,
  nativeSources,
  nodePrefix,
  PACKED_GYP_FILE,
  replaceFile,
  root,
} from './addons.js';
import { writeCodeCache } from './code-cache.js';
import { findToolchains, which } from './find-mpi.js';
import { runScript } from './run-program.js';

const USAGE = `Usage: node-mpi build [options]

Compiles the addon for each MPI found. MPICC names a compiler wrapper to prefer.

  --abi NAME      only one of mpich, openmpi and standard
  --flags=FLAGS   more compiler and linker flags, such as --flags="-g -fsanitize=address"
  --out FOLDER    where the addons go (default: build/native, where they are loaded from)
  --jobs N        compilers at once (default: one per core, at most 8)`;

/**
 * The folder that node-gyp runs in. The packed package has no binding.gyp at its top, which package
 * managers take for an order to compile, so there it gets a folder that looks like a clone.
 */
function gypFolder() {
  if (existsSync(join(root, 'binding.gyp'))) return root;
  const folder = join(root, 'build', 'gyp');
  replaceFile(join(folder, 'binding.gyp'), readFileSync(join(root, PACKED_GYP_FILE)));
  for (const name of ['native', 'scripts']) {
    if (!existsSync(join(folder, name))) symlinkSync(join('../..', name), join(folder, name));
  }
  return folder;
}

/**
 * Writes the makefiles, unless nothing that they depend on has changed.
 * @param {import('./find-mpi.js').Toolchain[]} toolchains
 */
function configure(toolchains) {
  const cwd = gypFolder();
  const stampFile = join(cwd, 'build', 'configured.json');
  const stamp = JSON.stringify([
    readFileSync(join(cwd, 'binding.gyp'), 'utf8'),
    [root, nodePrefix(), addonApiFolder()],
    [nativeSources('loader'), nativeSources('addon')],
    toolchains,
  ]);
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return;

  const nodeGyp = createRequire(import.meta.url).resolve('node-gyp/bin/node-gyp.js');
  const args = [nodeGyp, 'configure', `--nodedir=${nodePrefix()}`, '--loglevel=error'];
  const { status } = spawnSync(process.execPath, args, { cwd, stdio: 'inherit' });
  if (status !== 0) throw new Error('node-gyp could not configure the build; it needs Python 3.');
  replaceFile(stampFile, stamp);
}

/**
 * Runs make, and returns the folder of its products. Each set of flags keeps its own objects.
 * @param {string[]} targets
 * @param {string} flags
 * @param {string} jobs
 */
function compile(targets, flags, jobs) {
  const buildFolder = join(gypFolder(), 'build');
  const digest = createHash('sha256').update(flags).digest('hex').slice(0, 8);
  const products = flags ? `Release-${digest}` : 'Release';
  const { CXXFLAGS = '', LDFLAGS = '' } = process.env;
  const args = ['--silent', `-j${jobs}`, `builddir=./${products}`, ...targets];
  const env = { ...process.env, CXXFLAGS: `${CXXFLAGS} ${flags}`, LDFLAGS: `${LDFLAGS} ${flags}` };
  if (spawnSync('make', args, { cwd: buildFolder, env, stdio: 'inherit' }).status !== 0) {
    throw new Error('the addon did not compile; see the messages above.');
  }
  return join(buildFolder, products);
}

function main() {
  const { values } = parseArgs({
    options: {
      abi: { type: 'string' },
      flags: { type: 'string', default: '' },
      out: { type: 'string', default: addonFolder },
      jobs: { type: 'string', default: String(Math.min(8, availableParallelism())) },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return console.log(USAGE);
  if (!/^[1-9]\d*$/.test(values.jobs)) {
    throw new Error(`--jobs must be a positive integer, not "${values.jobs}".`);
  }

  const toolchains = findToolchains();
  if (toolchains.length === 0) {
    throw new Error(
      'no MPI compiler wrapper (mpicc) was found. Install one (apt install mpich libmpich-dev), ' +
        "load your site's MPI module, or set MPICC. Without root: npx node-mpi install-mpi",
    );
  }
  const abis = toolchains.map(({ abi }) => String(abi));
  if (values.abi !== undefined && !abis.includes(values.abi)) {
    throw new Error(`--abi must be one found here (${abis.join(', ')}), not "${values.abi}".`);
  }
  if (!which('make')) throw new Error('make was not found. Install it, with a C++17 compiler.');

  configure(toolchains);
  const products = compile(
    ['loader', ...(values.abi ? [values.abi] : abis)],
    values.flags,
    values.jobs,
  );
  installAddons(products, resolve(values.out), toolchains);
  const bundle = join(root, 'dist/lib/index.js');
  if (existsSync(bundle)) writeCodeCache(bundle, replaceFile);
}

await runScript('node-mpi build', main);
