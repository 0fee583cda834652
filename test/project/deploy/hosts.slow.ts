import { once } from 'node:events';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { launcherArguments, libraryEnvironment } from '../../../lib/jobs/command.js';
import { mpis, pathOf, type TestMpi } from '../../support/index.js';
import { CLI } from '../../support/projects.js';
import { hideProcesses, ip, processesOn, REMOTE_SHELL, useHosts } from './namespaces.js';
import {
  attempt,
  ENDLESS,
  expectSerialAnswer,
  PATIENCE,
  runningRanks,
  SOLVER,
  SOLVER_ARGS,
  start,
  temporaryFolder,
} from './support.js';

const RANKS = 4;
const hosts = [1, 2, 3].map((number) => `mpi${process.pid}-${number}`);
// A range reserved for documentation, which no real host has.
const addresses = Object.fromEntries(hosts.map((host, index) => [host, `192.0.2.${index + 1}`]));
const on = useHosts(addresses);
const folder = temporaryFolder();

const TCP_ONLY = {
  HYDRA_IFACE: 'eth0',
  UCX_TLS: 'tcp,self,sm',
  UCX_NET_DEVICES: 'eth0',
  FI_PROVIDER: 'tcp',
  FI_TCP_IFACE: 'eth0',
  OMPI_MCA_btl_tcp_if_include: 'eth0',
  OMPI_MCA_oob_tcp_if_include: 'eth0',
};

beforeAll(() => {
  const [first, ...others] = hosts;
  ip('-n', first, 'link', 'add', 'eth0', 'type', 'bridge');
  others.forEach((host, index) => {
    const port = `port${index}`;
    ip('-n', first, 'link', 'add', port, 'type', 'veth', 'peer', 'name', 'eth0', 'netns', host);
    ip('-n', first, 'link', 'set', port, 'master', 'eth0', 'up');
  });
  for (const host of hosts) {
    ip('-n', host, 'address', 'add', `${addresses[host]}/24`, 'dev', 'eth0');
    ip('-n', host, 'link', 'set', 'eth0', 'up');
  }
});

/** Two ranks on the first host and one on each other, so both kinds of transport are used. */
const slots = hosts.map((host, index) => `${host}:${index === 0 ? 2 : 1}`).join(',');

function remoteShellFlags(mpi: TestMpi): string[] {
  return mpi.vendor === 'openmpi'
    ? ['--mca', 'plm_rsh_agent', REMOTE_SHELL]
    : ['-launcher', 'rsh', '-launcher-exec', REMOTE_SHELL];
}

function launch(mpi: TestMpi, program: string[], timeout?: number) {
  const hostsFlag = mpi.vendor === 'openmpi' ? '--host' : '-hosts';
  const launcherArgs = [...remoteShellFlags(mpi), hostsFlag, slots];
  const parts = [{ ranks: RANKS, command: [process.execPath, ...program] }];
  const args = launcherArguments(mpi, parts, { unbound: true, launcherArgs });
  // No host can see that the others use the same cores.
  const env = { ...TCP_ONLY, ...libraryEnvironment(mpi), NODE_MPI_YIELD: '1' };
  return attempt(on(hosts[0], [mpi.launcher, ...args]), { env, timeout });
}

function packetsSentBy(host: string): number {
  return JSON.parse(ip('-n', host, '-json', '-stats', 'link', 'show', 'eth0'))[0].stats64.tx
    .packets;
}

describe.each(mpis)('$name on three hosts', (mpi) => {
  test('the solver gives the one-host answer, over TCP', async () => {
    const before = hosts.map(packetsSentBy);
    const { code, stdout, stderr } = await launch(mpi, [SOLVER, ...SOLVER_ARGS]);
    expect(code, stderr).toBe(0);
    await expectSerialAnswer(stdout, RANKS);
    // Each iteration sends a halo and a sum from every host; start-up alone sends far fewer.
    const iterations = Number(/"iterations":\s*(\d+)/.exec(stdout)?.[1]);
    hosts.forEach((host, index) => {
      expect(packetsSentBy(host) - before[index]).toBeGreaterThan(2 * iterations);
    });
  });

  test('the solver ends by itself within 10 seconds, 20 times of 20', async () => {
    for (let run = 0; run < 20; run++) {
      const { code, stdout, stderr } = await launch(mpi, [SOLVER, ...SOLVER_ARGS], 10_000);
      expect(code, stderr).toBe(0);
      await expectSerialAnswer(stdout, RANKS);
    }
  });

  test.each([
    [[], [2, 0, 0, 1]],
    [
      ['-n', '2'],
      [2, 0],
    ],
    [
      ['-n', '6'],
      [2, 2, 0, 0, 0, 1],
    ],
  ])('node-mpi run --hosts %j fills them in order, and tags their output', async (args, places) => {
    const command = [
      ...[...CLI, 'run', '--mpi', mpi.launcher, '--tag-output', ...args],
      ...['--hosts', `${hosts[2]},${hosts[0]}:2,${hosts[1]}`],
      ...remoteShellFlags(mpi).map((arg) => `--launcher-arg=${arg}`),
      pathOf('test/project/deploy/host-name.program.js'),
    ];
    const env = { ...TCP_ONLY, NODE_MPI_YIELD: '1' };
    const { code, stdout, stderr } = await attempt(on(hosts[0], command), { env, timeout: 60_000 });
    expect(code, stderr).toBe(0);
    const expected = places.map((host, rank) => `[${rank}] rank ${rank} on ${hosts[host]}`);
    expect(stdout.trimEnd().split('\n').sort()).toEqual(expected);
  });

  // The test hosts have no domain, so only a launcher that drops it finds them.
  test.runIf(mpi.vendor === 'openmpi')('full host names are filled in order too', async () => {
    const command = [
      ...[...CLI, 'run', '--mpi', mpi.launcher, '--hosts', `${hosts[2]}.test,${hosts[0]}.test`],
      ...remoteShellFlags(mpi).map((arg) => `--launcher-arg=${arg}`),
      pathOf('test/project/deploy/host-name.program.js'),
    ];
    const { code, stdout, stderr } = await attempt(on(hosts[0], command), { env: TCP_ONLY });
    expect(code, stderr).toBe(0);
    const lines = stdout.trimEnd().split('\n').sort();
    expect(lines).toEqual([`rank 0 on ${hosts[2]}`, `rank 1 on ${hosts[0]}`]);
  });

  test('SIGUSR2 to node-mpi run reaches each rank on every host, once', async () => {
    const flags = remoteShellFlags(mpi).map((flag) => `--launcher-arg=${flag}`);
    const run = [...CLI, 'run', '--mpi', mpi.launcher];
    const env = { ...TCP_ONLY, NODE_MPI_YIELD: '1' };
    const command = [...run, '--hosts', slots, ...flags, pathOf('test/cli/saving.program.js')];
    const { child, outcome } = start(on(hosts[0], command), { env, timeout: 40_000 });
    await Promise.race([once(child.stdout, 'data'), outcome]);
    hideProcesses(hosts.slice(1), Number(child.pid));
    child.kill('SIGUSR2');
    expect(await outcome).toMatchObject({ code: 0, stdout: 'ready\nheard 1,1,1,1\n' });
  });

  test('killing one rank fails the job and leaves no process on any host', async () => {
    const file = join(folder, mpi.name);
    const job = launch(mpi, [ENDLESS, file]);
    const ranks = await runningRanks(file, job);
    expect(new Set(ranks.map(({ host }) => host))).toEqual(new Set(hosts));
    process.kill(ranks[RANKS - 1].pid, 'SIGKILL');
    expect((await job).code).toBeGreaterThan(0);
    await vi.waitFor(() => expect(hosts.flatMap(processesOn)).toEqual([]), PATIENCE);
  });
});
