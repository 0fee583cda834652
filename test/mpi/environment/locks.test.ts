import { describe, expect, test } from 'vitest';
import { mpis, pathOf, runCommands, suffers } from '../../support/index.js';
import { compileShared } from '../../support/libraries.js';

const PROGRAM = pathOf('test/mpi/environment/locks.program.js');
const REGISTERING = {
  OMPI_MCA_btl: 'self,vader,ofi',
  OMPI_MCA_btl_ofi_provider_include: 'sockets',
  FI_PROVIDER: 'sockets',
};

describe.for(mpis)('$name', (mpi) => {
  test.runIf(suffers(mpi, 'locksWhenFunneled')).each([
    ['are off at the default level', 'funneled', 2, {}, 0],
    ['stay at a higher level', 'serialized', 1, {}, 1],
    ['stay with a progress thread', 'funneled', 1, { OMPI_MCA_btl_tcp_progress_thread: '1' }, 1],
    ['stay with a registration cache', 'funneled', 1, REGISTERING, 1],
  ])("the library's locks %s", async (_, level, ranks, env, locks) => {
    const preload = `LD_PRELOAD=${compileShared('test/mpi/environment/locks.c')}`;
    const command = ['env', preload, process.execPath, PROGRAM, level];
    const job = await runCommands(mpi, [{ ranks, command }], { env });
    expect(job).toMatchObject({ code: 0, stdout: `${level} 1225\nlocks ${locks}\n` });
  });
});
