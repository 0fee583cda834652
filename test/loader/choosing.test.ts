// Which library a process takes, and whether it thinks that it shares its core.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { findInstallations } from '../../lib/jobs/installations.js';
import { detectLauncher } from '../../lib/loader/launcher.js';
import { findLibraries } from '../../lib/loader/libraries.js';
import { userMpiPrefix } from '../../lib/loader/user-cache.js';
import { temporaryFolder } from '../project/deploy/support.js';
import { succeed } from '../support/commands.js';
import { bundle, mpis, pathOf } from '../support/index.js';

const scratch = temporaryFolder();
afterEach(() => vi.unstubAllEnvs());

/** The files are empty, which is enough for listing them. */
function folderWith(name: string, files: string[]): string {
  const folder = join(scratch, name);
  mkdirSync(folder, { recursive: true });
  for (const file of files) writeFileSync(join(folder, file), '');
  return folder;
}

const MODULES = {
  mpich: folderWith('mpich', ['libmpi.so.12', 'libmpi_abi.so.1']),
  openmpi: folderWith('openmpi', ['libmpi.so.40']),
  standard: folderWith('standard', ['libmpi_abi.so.1']),
};
const SRUN = { SLURM_STEP_NUM_TASKS: '2' };

test.each([
  ['no launcher', {}, ['mpich'], 'mpich/libmpi.so.12'],
  ['no launcher', {}, ['openmpi', 'mpich'], 'openmpi/libmpi.so.40'],
  ['no launcher', {}, ['standard'], 'standard/libmpi_abi.so.1'],
  ['srun and PMI-2', { ...SRUN, PMI_RANK: '0' }, ['openmpi', 'mpich'], 'mpich/libmpi.so.12'],
  ['srun and PMIx', { ...SRUN, PMIX_RANK: '0' }, ['mpich', 'openmpi'], 'openmpi/libmpi.so.40'],
  ['srun and PMIx', { ...SRUN, PMIX_RANK: '0' }, ['mpich'], 'mpich/libmpi.so.12'],
  ['Hydra', { MPI_LOCALNRANKS: '2' }, ['openmpi', 'standard'], 'standard/libmpi_abi.so.1'],
])('with %s %j, the modules %j win over the build: %s', (_, env, modules, expected) => {
  vi.stubEnv('LD_LIBRARY_PATH', modules.map((name) => MODULES[name]).join(':'));
  const [first] = findLibraries(detectLauncher(env), null);
  expect(first.library).toBe(join(scratch, expected));
});

test("an mpirun's own library wins over a module, and so does its ABI", () => {
  const own = folderWith('prefix/lib', ['libmpi.so.12']);
  const hydra = detectLauncher({ MPI_LOCALNRANKS: '2' });
  vi.stubEnv('LD_LIBRARY_PATH', MODULES.mpich);
  const [first] = findLibraries(hydra, { pid: 1, executable: join(own, '../bin/hydra_pmi_proxy') });
  expect(dirname(first.library)).toBe(own);
  vi.stubEnv('LD_LIBRARY_PATH', MODULES.openmpi);
  expect([...findLibraries(hydra, null)][0].abi).toBe('mpich');
});

test("a process loads the module's library", async () => {
  // One of the system's, if there is one: a wheel's finds its parts only from its own folder.
  const [{ library }] = mpis;
  const folder = library.startsWith('/usr/') ? folderWith('module', []) : dirname(library);
  if (folder !== dirname(library)) symlinkSync(library, join(folder, basename(library)));
  const script = 'console.log(require(process.argv[1]).library().path)';
  const env = { LD_LIBRARY_PATH: folder, NODE_MPI_LIBRARY: '', ...SRUN, PMI_RANK: '0' };
  const path = await succeed([process.execPath, '-e', script, pathOf('dist/lib/index.js')], {
    env,
  });
  expect(dirname(path)).toBe(folder);
});

test("the MPI in the user's cache is the last resort", ({ skip }) => {
  const env = { XDG_CACHE_HOME: join(scratch, 'cache'), PATH: '' };
  if (findInstallations(env).length > 0) skip('this system has an MPI that is off the PATH');
  const prefix = userMpiPrefix(env);
  for (const folder of ['bin', 'lib']) mkdirSync(join(prefix, folder), { recursive: true });
  symlinkSync(mpis[0].launcher, join(prefix, 'bin/mpiexec'));
  writeFileSync(join(prefix, 'lib/libmpi.so.12'), '');

  const launchers = (PATH: string) =>
    findInstallations({ ...env, PATH }).map(({ launcher }) => launcher);
  expect(launchers('')).toEqual([join(prefix, 'bin/mpiexec')]);
  expect(launchers(dirname(mpis[0].launcher))).not.toContain(join(prefix, 'bin/mpiexec'));
  vi.stubEnv('XDG_CACHE_HOME', env.XDG_CACHE_HOME);
  expect([...findLibraries(null, null)].at(-1).library).toBe(join(prefix, 'lib/libmpi.so.12'));
});

test.skipIf(availableParallelism() < 2)(
  'a rank that is bound to a core does not take it for shared',
  async () => {
    const [, core] = /: (\d+)/.exec(await succeed(['taskset', '-cp', String(process.pid)]));
    const program = [
      process.execPath,
      bundle('test/loader/crowding.program.ts'),
      String(process.pid),
    ];
    const output = await succeed(['taskset', '-c', core, ...program], {
      env: { NODE_MPI_YIELD: '', SLURM_CPUS_ON_NODE: '' },
    });
    expect(JSON.parse(output)).toEqual({
      daemonUnseen: false,
      daemonUnbound: false,
      daemonBoundToo: true,
      moreThanTheMachineHas: true,
      moreThanSlurmGave: true,
    });
  },
);
