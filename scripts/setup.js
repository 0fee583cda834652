// Takes a fresh clone to a finished build, and does next to nothing when it is there already.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { userMpiPrefix } from '../lib/loader/user-cache.js';
import { addonFolder, root } from './addons.js';
import { runQuietly, runScript } from './run-program.js';
import { findMissing, installSystemPackages } from './system-packages.js';
import { installUserMpi } from './user-mpi.js';

/** @param {string} path */
function readJson(path) {
  return existsSync(join(root, path)) ? JSON.parse(readFileSync(join(root, path), 'utf8')) : null;
}

/** Whether every package that the lock file requires on all platforms is there, at its version. */
function dependenciesAreCurrent() {
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional, devOptional }]) =>
      optional || devOptional || readJson(join(path, 'package.json'))?.version === version,
  );
}

/**
 * The line goes to stderr, which leaves the output of `npm start` to the solver.
 * @param {string} title
 * @param {string[]} command
 */
function step(title, command) {
  console.error(title);
  runQuietly(command);
}

await runScript('setup', async () => {
  let missing = findMissing();
  if (missing.length > 0) {
    installSystemPackages(missing);
    missing = findMissing();
  }
  if (missing.includes('MPICH')) {
    console.error(`No MPI was found. Installing PyPI's mpich in ${userMpiPrefix()}`);
    await installUserMpi();
  }
  if (!dependenciesAreCurrent()) {
    const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
    step('Installing the npm dependencies', ['npm', 'ci', ...flags]);
  }
  const tsx = [process.execPath, '--import', 'tsx'];
  step('Building the library and the examples', [...tsx, 'scripts/build-js.ts']);

  const title = existsSync(join(addonFolder, 'loader.node'))
    ? 'Bringing the addons up to date'
    : 'Compiling the addons, which takes a few minutes';
  const tools = missing.filter((need) => need !== 'MPICH');
  if (tools.length === 0) return step(title, [process.execPath, 'scripts/build-native.js']);
  step(`${title}; with PyPI's ziglang, for want of ${tools.join(' and ')}`, [
    ...tsx,
    'scripts/release/local.ts',
  ]);
});
