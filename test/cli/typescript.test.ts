import { runRanks } from 'node-mpi/testing';
import { expect, test } from 'vitest';
import { succeed } from '../support/commands.js';
import { LOCAL_ENVIRONMENT, mpis } from '../support/index.js';
import { CLI, projectWith } from '../support/projects.js';

const AWAITING = {
  'app.ts': `import { init, SUM } from 'node-mpi';
    import twice, { one } from './util.js';
    import old from './old.js';
    const world = init();
    await world.ibarrier();
    const sum: number = world.allreduce(one, SUM);
    if (world.rank === 0) console.log(twice(sum), old.five);`,
  'util.ts': 'export const one: number = 1;\nexport default (x: number) => 2 * x;',
  'old.js': 'module.exports = { five: 5 };',
};

const run = (cwd: string, ranks: number) =>
  succeed([...CLI, 'run', '--mpi', mpis[0].launcher, '-n', `${ranks}`, 'app.ts'], { cwd });

test('run takes a top-level await in a project without "type": "module"', async () => {
  expect(await run(projectWith(AWAITING), 2)).toBe('4 5\n');
});

test('so does runRanks, also where the type is "commonjs"', async () => {
  const cwd = projectWith({ ...AWAITING, 'package.json': '{ "type": "commonjs" }' });
  const mpi = mpis.at(-1)?.launcher;
  const result = await runRanks('app.ts', { ranks: 1, cwd, mpi, env: LOCAL_ENVIRONMENT });
  expect(result).toMatchObject({ code: 0, stdout: '2 5\n' });
});

test('a program with no top-level await stays CommonJS there', async () => {
  const source =
    "import { basename } from 'node:path';\nconsole.log(basename(__filename as string));";
  expect(await run(projectWith({ 'app.ts': source }), 1)).toBe('app.ts\n');
});
