// Faults that no caller can be told of. Each must end the job, whatever the program catches.
import { init, Op } from 'node-mpi';
import { pause } from '../../support/patterns.js';

const world = init();
try {
  switch (process.argv[2]) {
    case 'op':
      world.allreduce(
        1,
        Op.elementwise(() => {
          throw new Error('no such sum');
        }),
      );
      break;
    case 'thread': {
      const add = Op.elementwise((a: number, b: number) => a + b);
      world.iallreduce(new Int32Array(1), new Int32Array(1), add);
      // Only the library's own thread can make progress now.
      pause(50_000);
      break;
    }
    case 'fatal':
      world.setErrhandler('fatal');
      if (world.rank === 1) world.send(new Int32Array(1), -1);
      break;
    case 'freed':
      if (world.rank === 0) world.irecv(new Int32Array(1), 1).free();
      else world.ssend(new Int32Array(2), 0);
      break;
  }
} catch {
  console.log('carried on');
}
world.barrier();
