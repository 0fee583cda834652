/** The tests that hold for node-mpi however it was installed. */
import { realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { mpis, runCommands } from '../../support/index.js';
import { expectSerialAnswer, SOLVER_ARGS, succeed } from './support.js';

export const BUILD_TIMEOUT = 1_800_000;

const BODY = `
const world = init();
const total = world.allreduce(world.rank + 1, SUM);
if (world.rank === 0) console.log(String(total), library().path);
`;

const PROGRAMS = {
  'import.mjs': `import { init, library, SUM } from 'node-mpi';${BODY}`,
  'require.cjs': `const { init, library, SUM } = require('node-mpi');${BODY}`,
};

export async function install(project: string, ...args: string[]): Promise<void> {
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  const command = ['npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args];
  await succeed(command, { cwd: project, timeout: BUILD_TIMEOUT });
}

export function describeInstalled(project: string): void {
  describe.each(mpis)('on $name', (mpi) => {
    async function launch(ranks: number, ...args: string[]): Promise<string> {
      const parts = [{ ranks, command: [process.execPath, ...args] }];
      const { code, stdout, stderr } = await runCommands(mpi, parts, { cwd: project });
      expect(code, stderr).toBe(0);
      return stdout;
    }

    test('the solver runs', async () => {
      const solver = 'node_modules/node-mpi/dist/examples/solver.js';
      await expectSerialAnswer(await launch(4, solver, ...SOLVER_ARGS), 4);
    });

    test.each(Object.entries(PROGRAMS))("a user's %s runs on this library", async (name, text) => {
      writeFileSync(join(project, name), text);
      const [total, path] = (await launch(2, name)).trim().split(' ');
      expect(total).toBe('3');
      expect(realpathSync(path)).toBe(realpathSync(mpi.library ?? path));
    });
  });

  test('the command runs a TypeScript program', async () => {
    writeFileSync(join(project, 'app.ts'), `${PROGRAMS['import.mjs']}\nenum Needs { Compiling }`);
    const command = ['node_modules/.bin/node-mpi', 'run', '-n', '3', 'app.ts'];
    expect(await succeed(command, { cwd: project })).toMatch(/^6 /);
  });
}
