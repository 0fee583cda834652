/** The root moves on at each call. A fixed one would run ahead, and time only its own sends. */
import { Op, SUM } from 'node-mpi';
import { rewriter, type Bench, type Loops, type Run } from './types.js';

function allreduceWith(op: Op, { world, send, recv }: Bench): Run {
  return (iterations) => {
    for (let i = 0; i < iterations; i++) world.allreduce(send, recv, op);
  };
}

export const collectiveLoops: Loops = {
  barrier({ world }) {
    return (iterations) => {
      for (let i = 0; i < iterations; i++) world.barrier();
    };
  },

  bcast({ world, send, recv }) {
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        const root = i % world.size;
        world.bcast(root === world.rank ? send : recv, root);
      }
    };
  },

  freshBcast(bench) {
    const { world, send, recv } = bench;
    const rewrite = rewriter(bench);
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        const root = i % world.size;
        if (root === world.rank) rewrite(i);
        world.bcast(root === world.rank ? send : recv, root);
      }
    };
  },

  reduce({ world, send, recv }) {
    return (iterations) => {
      for (let i = 0; i < iterations; i++) world.reduce(send, recv, SUM, i % world.size);
    };
  },

  allreduce: (bench) => allreduceWith(SUM, bench),

  scalarAllreduce({ world, send, recv }) {
    return (iterations) => {
      for (let i = 0; i < iterations; i++) recv[0] = world.allreduce(send[0], SUM);
    };
  },

  gather({ world, send, recv, count }) {
    const part = send.subarray(0, count);
    return (iterations) => {
      for (let i = 0; i < iterations; i++) world.gather(part, recv, i % world.size);
    };
  },

  scatter({ world, send, recv, count }) {
    const part = recv.subarray(0, count);
    return (iterations) => {
      for (let i = 0; i < iterations; i++) world.scatter(send, part, i % world.size);
    };
  },

  allgather({ world, send, recv, count }) {
    const part = send.subarray(0, count);
    return (iterations) => {
      for (let i = 0; i < iterations; i++) world.allgather(part, recv);
    };
  },

  alltoall({ world, send, recv }) {
    return (iterations) => {
      for (let i = 0; i < iterations; i++) world.alltoall(send, recv);
    };
  },

  freshAlltoall(bench) {
    const { world, send, recv } = bench;
    const rewrite = rewriter(bench);
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        rewrite(i);
        world.alltoall(send, recv);
      }
    };
  },

  allgatherv({ world, send, recv, count }) {
    const part = send.subarray(0, count);
    const counts = new Array<number>(world.size).fill(count);
    return (iterations) => {
      for (let i = 0; i < iterations; i++) world.allgatherv(part, { data: recv, counts });
    };
  },

  userOp(bench) {
    const add = (terms: Float64Array, sums: Float64Array) => {
      for (let i = 0; i < sums.length; i++) sums[i] += terms[i];
    };
    return allreduceWith(bench.keep(Op.create(add, { commutative: true })), bench);
  },

  elementwiseOp(bench) {
    const add = (a: number, b: number) => a + b;
    return allreduceWith(bench.keep(Op.elementwise(add, { commutative: true })), bench);
  },
};
