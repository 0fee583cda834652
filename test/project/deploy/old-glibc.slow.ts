import { beforeAll, describe, expect, test } from 'vitest';
import { provideDebian11, provideOldestSystem } from '../../../scripts/release/systems.js';
import { succeed } from '../../support/commands.js';
import { pathOf } from '../../support/index.js';
import { BUILD_TIMEOUT, install } from './installed.js';
import { pack } from './packed.js';
import { expectSerialAnswer, SOLVER_ARGS, temporaryFolder } from './support.js';

const NODE = '/opt/node';
const SOLVER = [NODE, '/mnt/node_modules/node-mpi/dist/examples/solver.js', ...SOLVER_ARGS];

const project = temporaryFolder();

beforeAll(async () => install(project, await pack(project)), BUILD_TIMEOUT);

describe.each([
  { glibc: '2.31', provide: provideDebian11, launcher: '/usr/bin/mpiexec.hydra' },
  { glibc: '2.28', provide: provideOldestSystem, launcher: '/usr/local/bin/mpiexec' },
])('in a root with glibc $glibc', ({ glibc, provide, launcher }) => {
  let enter: string[];

  beforeAll(async () => {
    const script = pathOf('test/project/deploy/enter-system.sh');
    enter = ['unshare', '--mount', script, await provide(), project, process.execPath];
  }, BUILD_TIMEOUT);

  test('Node runs on that version', async () => {
    const script = 'process.report.getReport().header.glibcVersionRuntime';
    expect(await succeed([...enter, NODE, '-p', script])).toBe(`${glibc}\n`);
  });

  test("the packed addon runs the solver on that system's MPICH", async () => {
    await expectSerialAnswer(await succeed([...enter, launcher, '-n', '2', ...SOLVER]), 2);
  });
});
