import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { which } from '../../../scripts/find-mpi.js';
import { mpis, pathOf } from '../../support/index.js';
import { ip, useHosts } from './namespaces.js';
import {
  attempt,
  ENDLESS,
  expectAllEnded,
  expectSerialAnswer,
  PATIENCE,
  runningRanks,
  SOLVER,
  SOLVER_ARGS,
  start,
  succeed,
  temporaryFolder,
} from './support.js';

const RANKS = 4;
const host = `slurm${process.pid}`;
const folder = temporaryFolder();
const on = useHosts({ [host]: '127.0.0.2' });
const env = { SLURM_CONF: join(folder, 'slurm.conf') };

// No authentication: the daemons listen in a namespace that has only its own loopback.
const CONFIGURATION = `
ClusterName=test
SlurmctldHost=${host}
SlurmUser=root
AuthType=auth/none
CredType=cred/none
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
KillWait=2
TmpFS=${folder}
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
NodeName=${host} CPUs=${RANKS}
PartitionName=all Nodes=ALL Default=YES State=UP
`;

function srun(plugin: string, program: string[], extraEnv = {}) {
  const flags = [`--mpi=${plugin}`, `--ntasks=${RANKS}`, '--kill-on-bad-exit', '--time=2'];
  const command = ['srun', ...flags, process.execPath, ...program];
  return attempt(on(host, command), { env: { ...env, ...extraEnv } });
}

beforeAll(async () => {
  if (!which('slurmctld')) throw new Error('Slurm is not installed: apt-get install slurm-wlm');
  // The resolver gives no IPv4 address to a host whose only one is 127.0.0.1.
  ip('-n', host, 'address', 'add', '127.0.0.2/8', 'dev', 'lo');
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
  writeFileSync(env.SLURM_CONF, CONFIGURATION);
  // No job here uses control groups, but slurmd looks for them unless it is told their version.
  writeFileSync(join(folder, 'cgroup.conf'), 'CgroupPlugin=cgroup/v1\n');
  const daemons = ['slurmctld', 'slurmd'].map((name) =>
    attempt(on(host, [name, '-D']), { env, timeout: 900_000 }),
  );
  const sinfo = on(host, ['sinfo', '--noheader', '--format=%T']);
  const idle = vi.waitUntil(
    async () => (await attempt(sinfo, { env })).stdout === 'idle\n',
    PATIENCE,
  );
  expect(await Promise.race([idle, ...daemons])).toBe(true);
});

describe.each(mpis)('$name under Slurm', (mpi) => {
  const [plugin, otherPlugin] = mpi.abi === 'openmpi' ? ['pmix', 'pmi2'] : ['pmi2', 'pmix'];
  const pinned = { NODE_MPI_LIBRARY: mpi.library };

  test(`srun --mpi=${plugin} gives the one-host answer, with no setting`, async () => {
    const { code, stdout, stderr } = await srun(plugin, [SOLVER, ...SOLVER_ARGS]);
    expect(code, stderr).toBe(0);
    await expectSerialAnswer(stdout, RANKS);
  });

  test('the example batch script gives the one-host answer', async () => {
    const output = join(folder, `${mpi.vendor}.out`);
    const sbatch = [
      'sbatch',
      '--wait',
      `--output=${output}`,
      `--error=${output}.err`,
      'examples/slurm/solver.sbatch',
    ];
    await succeed(on(host, [...sbatch, ...SOLVER_ARGS]), {
      cwd: pathOf('.'),
      env: { ...env, ...pinned, SLURM_MPI_TYPE: plugin },
    });
    await expectSerialAnswer(readFileSync(output, 'utf8'), RANKS);
  });

  test('killing one rank fails the job and leaves no rank behind', async () => {
    const file = join(folder, mpi.name);
    const job = srun(plugin, [ENDLESS, file], pinned);
    const ranks = await runningRanks(file, job);
    process.kill(ranks[RANKS - 1].pid, 'SIGKILL');
    expect((await job).code).toBeGreaterThan(0);
    await expectAllEnded(ranks);
  });

  test('SIGUSR2 from Slurm reaches each task of srun once, and its subprocesses', async () => {
    const name = `--job-name=saving-${mpi.vendor}`;
    const srun = ['srun', `--mpi=${plugin}`, `--ntasks=${RANKS}`, name];
    const command = [...srun, process.execPath, pathOf('test/cli/saving.program.js')];
    const { child, outcome } = start(on(host, command), { env: { ...env, ...pinned } });
    await Promise.race([once(child.stdout, 'data'), outcome]);
    await succeed(on(host, ['scancel', '--signal=USR2', `--name=saving-${mpi.vendor}`]), { env });
    const { code, stdout, stderr } = await outcome;
    expect(code, stderr).toBe(0);
    const deaths = Array<string>(RANKS).fill('a subprocess died of SIGUSR2');
    expect(stdout.trimEnd().split('\n').sort()).toEqual([...deaths, 'heard 1,1,1,1', 'ready']);
  });

  test.each([
    ['one task', ['--ntasks=1']],
    ['one task with the other PMI', ['--ntasks=1', `--mpi=${otherPlugin}`]],
  ])('a step of %s is a world of one', async (_, flags) => {
    const command = ['srun', ...flags, process.execPath, SOLVER, ...SOLVER_ARGS];
    await expectSerialAnswer(await succeed(on(host, command), { env: { ...env, ...pinned } }), 1);
  });

  test('a program typed at the shell of srun --pty is a world of one', async () => {
    const output = join(folder, `${mpi.vendor}.typed`);
    const variables = { ...env, ...pinned, NODE: process.execPath, SOLVER, OUTPUT: output };
    // Only the first task has the terminal. `script` gives srun one of its own.
    const typed = `if [ -t 0 ]; then "$NODE" "$SOLVER" ${SOLVER_ARGS.join(' ')} >"$OUTPUT"; fi`;
    const session = `srun --ntasks=${RANKS} --pty sh -c '${typed}'`;
    await succeed(on(host, ['script', '-qec', session, '/dev/null']), { env: variables });
    await expectSerialAnswer(readFileSync(output, 'utf8'), 1);
  });

  test.each(['none', otherPlugin])('srun --mpi=%s is an error that names --mpi', async (wrong) => {
    const { code, stdout, stderr } = await srun(wrong, [SOLVER, ...SOLVER_ARGS], pinned);
    expect(code, stdout + stderr).toBeGreaterThan(0);
    expect(stdout).toBe('');
    expect(stderr).toContain(`--mpi=${plugin}`);
  });
});
