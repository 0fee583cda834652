import { beforeAll, expect, test } from 'vitest';
import { provideOldSystem } from '../../../scripts/release/systems.js';
import { succeed } from '../../support/commands.js';
import { pathOf } from '../../support/index.js';
import { BUILD_TIMEOUT, install } from './installed.js';
import { pack } from './packed.js';
import { expectSerialAnswer, SOLVER_ARGS, temporaryFolder } from './support.js';

const project = temporaryFolder();
let enter: string[];

beforeAll(async () => {
  await install(project, await pack(project));
  const script = pathOf('test/project/deploy/enter-system.sh');
  enter = ['unshare', '--mount', script, provideOldSystem(), project, process.execPath];
}, BUILD_TIMEOUT);

test('the system has glibc 2.31', async () => {
  const script = 'process.report.getReport().header.glibcVersionRuntime';
  expect(await succeed([...enter, '/opt/node', '-p', script])).toBe('2.31\n');
});

test("the packed addon runs the solver on that system's MPICH", async () => {
  const solver = [
    '/opt/node',
    '/mnt/node_modules/node-mpi/dist/examples/solver.js',
    ...SOLVER_ARGS,
  ];
  await expectSerialAnswer(
    await succeed([...enter, '/usr/bin/mpiexec.hydra', '-n', '2', ...solver]),
    2,
  );
});
