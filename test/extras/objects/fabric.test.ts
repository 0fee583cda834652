import { describe, expect, test as anyTest } from 'vitest';
import { bundle, compileC, mpis, runCommands } from '../../support/index.js';

describe.each(mpis)('$name, where a huge receive would be registered', (mpi) => {
  const test = anyTest.skipIf(mpi.mpicc === null);

  function run(rdma: string, sends: 'before' | 'after') {
    const source = new URL('registering-fabric.c', import.meta.url);
    const preload = `LD_PRELOAD=${compileC(mpi, source, ['-shared', '-fPIC', '-Wl,--as-needed'])}`;
    const program = bundle(new URL('fabric.program.js', import.meta.url));
    const command = ['env', preload, process.execPath, program, sends];
    return runCommands(mpi, [{ ranks: 2, command }], { env: { NODE_MPI_RDMA: rdma } });
  }

  test('a host with RDMA posts none, and sends that a barrier waits for complete', async () => {
    expect(await run('1', 'before')).toMatchObject({ code: 0, stdout: '1\n2\n3\n', stderr: '' });
  });

  test('one that the library refuses fails nothing', async () => {
    const outcome = { code: 0, stdout: '1\n2\n3\n', stderr: 'refused\n' };
    expect(await run('0', 'after')).toMatchObject(outcome);
  });
});
