// Runs tests with the addons under AddressSanitizer. Arguments choose the tests, as for vitest.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from './addons.js';

const addons = join(root, 'build', 'asan');
const FLAGS = '-g -O1 -fno-omit-frame-pointer -fsanitize=address';

function node(args: string[], env: NodeJS.ProcessEnv = process.env): void {
  const { status } = spawnSync(process.execPath, args, { cwd: root, env, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

function compilerLibrary(name: string): string {
  const compiler = process.env['CXX'] ?? 'g++';
  return execFileSync(compiler, [`-print-file-name=${name}`], { encoding: 'utf8' }).trim();
}

node(['scripts/build-native.js', `--flags=${FLAGS}`, '--out', addons]);
node(['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)], {
  ...process.env,
  NODE_MPI_ADDONS: addons,
  // Node itself is not instrumented, so the runtime must come first. It looks for the C++
  // library's exception functions as it starts.
  TEST_PRELOAD: ['libasan.so', 'libstdc++.so'].map(compilerLibrary).join(':'),
  // Node and the MPIs keep memory until exit, and Node needs SIGSEGV for WebAssembly.
  ASAN_OPTIONS: 'detect_leaks=0:handle_segv=0:allocator_may_return_null=1',
});
