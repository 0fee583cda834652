/**
 * V8 specializes a function for the types that it has seen. A program that sent nothing but one
 * Float64Array would get code that no real application gets, so each benchmark starts with this.
 */
import { BOR, DOUBLE, INT32, MAX, Op, startall, SUM, waitall, type Intracomm } from 'node-mpi';

const PASSES = 20;
const LENGTH = 4;
const INTEGER_ARRAYS = [
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  BigInt64Array,
  BigUint64Array,
];

function useCollectives(comm: Intracomm): void {
  for (const Kind of [...INTEGER_ARRAYS, Float32Array, Float64Array]) {
    const [part, result] = [new Kind(LENGTH), new Kind(LENGTH)];
    const [whole, swapped] = [new Kind(LENGTH * comm.size), new Kind(LENGTH * comm.size)];
    comm.bcast(part, 0);
    comm.allreduce(part, result, SUM);
    comm.allreduce(part, MAX);
    comm.reduce(part, result, SUM, 0);
    comm.gather(part, whole, 0);
    comm.scatter(whole, part, 0);
    comm.allgather(part, whole);
    comm.alltoall(whole, swapped);
    comm.iallreduce(part, result, SUM).wait();
  }
  comm.allreduce(0.5, SUM);
  comm.allreduce(1n, BOR);
  comm.barrier();
}

function useOps(comm: Intracomm): void {
  const ops = [
    Op.elementwise((a: number, b: number) => Math.max(a, b)),
    Op.elementwise((a: number, b: number) => a * b),
    Op.create((input: Int32Array | Float32Array, inout) => inout.set(input)),
  ];
  for (const op of ops) {
    comm.allreduce(new Int32Array(LENGTH), op);
    comm.allreduce(new Float32Array(LENGTH), op);
    op.free();
  }
}

function useMessages(comm: Intracomm): void {
  const next = (comm.rank + 1) % comm.size;
  const previous = (comm.rank + comm.size - 1) % comm.size;
  const strided = DOUBLE.vector(2, 1, 2);
  const makers = [
    ...[...INTEGER_ARRAYS, Float32Array, Float64Array].map((Kind) => () => new Kind(LENGTH)),
    () => Buffer.alloc(LENGTH),
    () => new ArrayBuffer(LENGTH),
    () => new DataView(new ArrayBuffer(LENGTH)),
    () => new Float64Array(new SharedArrayBuffer(LENGTH * Float64Array.BYTES_PER_ELEMENT)),
    () => ({ data: new Int32Array(LENGTH), type: INT32, offset: 1 }),
    () => ({ data: new Float64Array(LENGTH), type: strided, count: 1 }),
  ];
  for (const make of makers) {
    const [outgoing, incoming] = [make(), make()];
    const receiving = comm.irecv(incoming, previous);
    comm.send(outgoing, next);
    receiving.wait();
    const sending = comm.isend(outgoing, next, 1);
    comm.recv(incoming);
    waitall([sending]);
    comm.sendrecv(outgoing, next, incoming, previous);
    const persistent = [comm.recvInit(incoming, previous), comm.sendInit(outgoing, next)];
    waitall(startall(persistent));
    for (const request of persistent) request.free();
  }
  strided.free();
}

/** Makes the common calls with every form of buffer, on several kinds of communicator. */
export function useManyTypes(world: Intracomm): void {
  const others = [world.dup(), world.cartCreate([world.size])].filter((comm) => comm !== null);
  for (let pass = 0; pass < PASSES; pass++) {
    for (const comm of [world, ...others]) {
      useMessages(comm);
      useCollectives(comm);
      useOps(comm);
    }
  }
  for (const comm of others) comm.free();
}
