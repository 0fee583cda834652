/** Each object carries the numbers that the C loop sends bare, so that the results compare. */
import { PROC_NULL } from 'node-mpi';
import type { Bench, Loops, Run } from './types.js';

function record<T>(value: T) {
  return { id: 7, name: 'sample', done: false, value };
}

function pingpongOf<T>({ world, peer, leads }: Bench, message: T, store: (last: T) => void): Run {
  return (iterations) => {
    if (peer === PROC_NULL) return;
    let received = message;
    for (let i = 0; i < iterations; i++) {
      if (leads) world.objects.send(message, peer);
      received = world.objects.recv<T>(peer, 0).value;
      if (!leads) world.objects.send(message, peer);
    }
    store(received);
  };
}

export const objectLoops: Loops = {
  objectPingpong: (bench) =>
    pingpongOf(bench, record(bench.send[0]), ({ value }) => bench.recv.fill(value)),

  nestedObjectPingpong: (bench) =>
    pingpongOf(bench, { id: bench.send[0], name: 'abc', xs: [1.5, 2, 3] }, ({ id }) =>
      bench.recv.fill(id),
    ),

  arrayObjectPingpong: (bench) =>
    pingpongOf(bench, record(bench.send), ({ value }) => bench.recv.set(value)),

  objectBcast({ world, send, recv }) {
    const message = record(send[0]);
    return (iterations) => {
      for (let i = 0; i < iterations; i++) {
        const root = i % world.size;
        const received = world.objects.bcast(message, root);
        if (root !== world.rank) recv[0] = received.value;
      }
    };
  },
};
