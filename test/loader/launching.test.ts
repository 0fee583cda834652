import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { selectInstallation } from '../../lib/jobs/installations.js';
import { bundle, mpis, pathOf, runCommands, runProgram } from '../support/index.js';

const IDENTIFY = 'test/loader/identify.program.ts';
const TITLES = { mpich: 'MPICH', openmpi: 'Open MPI', intel: 'Intel MPI' };

describe.each(mpis)('$name', (mpi) => {
  test("a rank loads its launcher's MPI with no setting, also through a script", async () => {
    // A launcher without a library is given no NODE_MPI_LIBRARY.
    const command = ['timeout', '--foreground', '90', process.execPath, bundle(IDENTIFY)];
    const job = await runCommands({ ...mpi, library: null }, [{ ranks: 2, command }]);
    const found = JSON.parse(job.stdout);
    expect(found).toMatchObject({ size: 2, vendor: mpi.vendor });
    expect(found.standard).toMatch(/^[3-9]\.\d$/);
    expect(found.version.split('.')[0]).toBe(mpi.version.split('.')[0]);
    // A library of the standard ABI is loaded only if it is named, or stands alone.
    const { library } = selectInstallation(mpi.launcher);
    expect(realpathSync(found.path)).toBe(realpathSync(library));
  });

  test('a rank whose init() is refused ends the job', async () => {
    const command = [process.execPath, bundle(IDENTIFY)];
    const job = await runCommands(mpi, [
      { ranks: 1, command },
      { ranks: 1, command: ['env', 'NODE_MPI_LIBRARY=/no/libmpi.so', ...command] },
    ]);
    expect(job.stderr).toContain("NODE_MPI_LIBRARY is '/no/libmpi.so'");
    expect(job.timedOut).toBe(false);
    expect(job.code).not.toBe(0);
  });

  test.runIf(mpi.abi === 'mpich')('init() leaves Node resolving links as before', async () => {
    const job = await runProgram(mpi, 'test/loader/linked.program.js', { ranks: 1 });
    expect(job).toMatchObject({ code: 0, stdout: 'true\n' });
  });

  const other = mpis.find(({ abi }) => abi !== mpi.abi);
  test.runIf(other)("another vendor's library is an error that names both", async () => {
    const env = { NODE_MPI_LIBRARY: other.library };
    const job = await runProgram({ ...mpi, library: null }, IDENTIFY, { ranks: 2, env });
    expect(job.stderr).toContain(
      `${TITLES[mpi.vendor]}'s mpirun started 2 ranks, but ${TITLES[other.vendor]} `,
    );
    expect(job.stdout).not.toContain('size');
    expect(job.code).toBe(1);
  });

  test.runIf(mpi.abi === 'mpich')(
    'a rank that lost its connection to the launcher prints a command that works',
    async () => {
      const tsx = createRequire(import.meta.url).resolve('tsx/cli');
      const run = (...args) =>
        runCommands(mpi, [{ ranks: 2, command: [process.execPath, ...args] }], { cwd: pathOf('') });

      const lost = await run(tsx, IDENTIFY);
      expect(lost.code).not.toBe(0);
      const [, advice] = /PMI_FD.*directly: mpirun -np 2 node (.*)/.exec(lost.stderr);
      expect(advice).toBe(`--import tsx ${IDENTIFY}`);
      expect(JSON.parse((await run(...advice.split(' '))).stdout)).toMatchObject({ size: 2 });
    },
  );
});
