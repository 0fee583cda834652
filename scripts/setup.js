// Takes a fresh clone to a finished build, and does next to nothing when it is there already.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './addons.js';
import { run, runScript } from './run-program.js';
import { installSystemPackages } from './system-packages.js';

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

await runScript('setup', () => {
  installSystemPackages();
  if (!dependenciesAreCurrent()) {
    console.log('Installing the npm dependencies.');
    run(['npm', 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
  }
  run([process.execPath, '--import', 'tsx', 'scripts/build-js.ts']);
  run([process.execPath, 'scripts/build-native.js']);
});
