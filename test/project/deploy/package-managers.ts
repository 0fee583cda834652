/** Installing the tarball where there is no compiler. */
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { succeed } from '../../support/commands.js';
import { BUILD_TIMEOUT } from './installed.js';
import { expectSerialAnswer, SOLVER_ARGS, temporaryFolder } from './support.js';

const [PNPM, YARN] = ['pnpm@10', 'yarn@1'].map((name) => ['npx', '--yes', name]);

/** The first install, the one from its lock file, and whatever else may run scripts. */
const MANAGERS = {
  npm: [
    ['npm', 'install', '--no-audit'],
    ['npm', 'ci', '--no-audit'],
    ['npm', 'rebuild'],
  ],
  pnpm: [
    [...PNPM, 'install'],
    [...PNPM, 'install', '--frozen-lockfile'],
    [...PNPM, 'rebuild'],
  ],
  'Yarn 1': [
    [...YARN, 'install'],
    [...YARN, 'install', '--frozen-lockfile'],
  ],
};

export function describePackageManagers(tarball: () => string): void {
  describe.each(Object.entries(MANAGERS))('%s with no compiler', (_, [first, ...later]) => {
    const cwd = temporaryFolder();
    // Yarn would take a tarball of the same version from its cache.
    const env = { CC: '/bin/false', CXX: '/bin/false', YARN_CACHE_FOLDER: join(cwd, 'cache') };
    const options = { cwd, env, timeout: BUILD_TIMEOUT };

    test(
      'installs it, again from the lock file, and compiles nothing',
      { timeout: BUILD_TIMEOUT },
      async () => {
        const manifest = {
          private: true,
          dependencies: { 'node-mpi': `file:${tarball()}` },
          // Otherwise pnpm would pass over a script, and the test would not see it.
          pnpm: { onlyBuiltDependencies: ['node-mpi'] },
        };
        writeFileSync(join(cwd, 'package.json'), JSON.stringify(manifest));
        await succeed(first, options);
        rmSync(join(cwd, 'node_modules'), { recursive: true });
        for (const command of later) await succeed(command, options);
        expect(existsSync(join(cwd, 'node_modules/node-mpi/build'))).toBe(false);
      },
    );

    test('runs the solver, and a TypeScript program', async () => {
      const run = (...args: string[]) =>
        succeed(['node_modules/.bin/node-mpi', 'run', '-n', '2', ...args], options);
      await expectSerialAnswer(
        await run('node_modules/node-mpi/dist/examples/solver.js', ...SOLVER_ARGS),
        2,
      );
      writeFileSync(
        join(cwd, 'app.mts'),
        "import { init } from 'node-mpi'; console.log(`of ${init().size as number}`);",
      );
      expect(await run('app.mts')).toContain('of 2');
    });
  });
}
