import { BYTE, bufferAttach, Datatype, DOUBLE, INT32 } from 'node-mpi';
import { compute, doubles, type Mistakes } from './mistakes.js';

export const messages: Mistakes = {
  'integers must not be received as bytes': {
    report: /type mismatch: rank 0 sends INT32, which rank 1 receives as bytes/,
    run(world, rank) {
      if (rank === 0) world.send(new Int32Array(2), 1); // shown
      if (rank === 1) world.recv({ data: new ArrayBuffer(8), type: BYTE }, 0); // shown
    },
  },
  'a fault that two ranks find at once gets one report': {
    report: /type mismatch: rank \d sends FLOAT, which rank \d receives as INT32/,
    run(world, rank) {
      world.sendrecv(new Float32Array(1), 1 - rank, new Int32Array(1), 1 - rank); // shown
    },
  },
  'records match field by field': {
    report: /sends \{ DOUBLE, INT32 \}, which rank 1 receives as \{ INT32, DOUBLE \}/,
    async run(world, rank) {
      const fields = rank === 0 ? { x: DOUBLE, id: INT32 } : { id: INT32, x: DOUBLE };
      const records = Datatype.record(fields as never).array(2);
      if (rank === 0) await world.isend(records, 1); // shown
      if (rank === 1) await world.irecv(records); // shown
    },
  },
  'a message must fit its receive buffer': {
    report: /truncated message: rank 0 sends 32 bytes, but rank 1 has room for 16/,
    run(world, rank) {
      if (rank === 0) world.send(doubles(4), 1); // shown
      if (rank === 1) world.recv(doubles(2), 0); // shown
    },
  },
  'a ready send needs its receive posted': {
    report: /ready send too early: rank 0 /,
    run(world, rank) {
      const early = rank === 0 ? world.irsend(doubles(), 1) : null; // shown
      world.barrier();
      if (rank === 1) world.recv(doubles(), 0);
      early?.wait();
    },
  },
  'a send buffer must not change while the send is pending': {
    report: /buffer changed: rank 0 changed the send buffer/,
    run(world, rank) {
      const data = doubles();
      if (rank === 1) return world.recv(data, 0);
      const request = world.isend(data, 1); // shown
      data[3] = 1;
      return request.wait();
    },
  },
  'a receive buffer must not be written to while the receive is pending': {
    report: /buffer changed: rank 1 changed the receive buffer/,
    run(world, rank) {
      const data = doubles();
      if (rank === 0) return world.send(data, 1);
      const request = world.irecv(data, 0); // shown
      data[0] = 1;
      return request.wait();
    },
  },
  'a receive buffer must not be used by a second operation': {
    ranks: 1,
    report: /buffer in use: rank 0 uses the receive buffer of a pending operation/,
    run(world) {
      const data = doubles();
      world.irecv(data, 0); // shown
      world.isend(data.subarray(3), 0); // shown
    },
  },
  'a send to a rank that finalizes is an unreceived message': {
    report: /unreceived message: rank 1 has finalized without receiving a message from rank 0/,
    run(world, rank) {
      if (rank === 0) world.send(doubles(), 1); // shown
    },
  },
  'a buffered message that nobody receives is found at the end': {
    report: /unreceived message: rank 1 has finalized without receiving a message from rank 0/,
    run(world, rank) {
      if (rank === 1) return;
      compute(50);
      bufferAttach(new Uint8Array(1000));
      world.bsend(doubles(), 1, 5); // shown
    },
  },
  'a request must be finished before the end': {
    report:
      /unfinished request: rank 1 finalizes with a request .*irecv\(4 DOUBLE, source 0, tag 3\)/s,
    run(world, rank) {
      if (rank === 1) world.irecv(doubles(), 0, 3); // shown
    },
  },
};
