import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cpuQuota } from '../../lib/loader/cores.js';
import { detectLauncher } from '../../lib/loader/launcher.js';

const STEP = { SLURM_STEP_NUM_TASKS: '12', SLURM_STEP_TASKS_PER_NODE: '4(x2),3,1' };

test("a batch script's own shell was started by no launcher", () => {
  expect(detectLauncher({ SLURM_JOB_ID: '7', SLURM_NTASKS: '12', SLURM_PROCID: '0' })).toBeNull();
});

test("srun's ranks on this node are read from its list", () => {
  const onNode = (node) => detectLauncher({ ...STEP, SLURM_NODEID: `${node}` }).localSize;
  expect([0, 1, 2, 3, 4].map(onNode)).toEqual([4, 4, 3, 1, null]);
});

test("under srun the PMI in use tells the library's ABI", () => {
  expect(detectLauncher(STEP)).toMatchObject({ abi: null, size: 12 });
  expect(detectLauncher({ ...STEP, PMI_RANK: '0' }).abi).toBe('mpich');
  expect(detectLauncher({ ...STEP, PMIX_RANK: '0' }).abi).toBe('openmpi');
});

test('an mpirun inside a Slurm step is the launcher', () => {
  const hydra = { MPI_LOCALNRANKS: '2', PMI_SIZE: '5' };
  expect(detectLauncher({ ...STEP, ...hydra })).toMatchObject({ size: 5, localSize: 2 });
  const openMpi = { OMPI_COMM_WORLD_SIZE: '6', OMPI_COMM_WORLD_LOCAL_SIZE: '3' };
  expect(detectLauncher({ ...STEP, ...openMpi })).toMatchObject({ size: 6, localSize: 3 });
});

test.each([
  ['v2, none', '0::/a/b\n', { 'a/b/cpu.max': 'max 100000\n' }, Infinity],
  ['v2, in a container', '0::/\n', { 'cpu.max': '150000 100000\n' }, 1.5],
  ['v2, on a parent', '0::/a/b\n', { 'a/cpu.max': '2000 1000', 'a/b/cpu.max': '4000 1000' }, 2],
  [
    'v1, none',
    '3:cpuset:/x\n1:cpu:/\n0::/\n',
    { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    Infinity,
  ],
  [
    'v1, in a container',
    '4:cpu,cpuacct:/docker/abc\n',
    { 'cpu/cpu.cfs_quota_us': '300000\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    3,
  ],
])('the CPU quota is the tightest of the control groups (%s)', (_, membership, files, cores) => {
  const mount = mkdtempSync(join(tmpdir(), 'node-mpi-cgroup-'));
  onTestFinished(() => rmSync(mount, { recursive: true }));
  for (const [file, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(mount, file)), { recursive: true });
    writeFileSync(join(mount, file), contents);
  }
  expect(cpuQuota(membership, mount)).toBe(cores);
});
