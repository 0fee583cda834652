// Rank 0 waits for a late message from rank 1, then all ranks reduce. peer.c does the same.
import { readFileSync } from 'node:fs';
import { init, SUM } from 'node-mpi';

const world = init();
const message = new Int32Array(1);

if (world.rank === 0) {
  world.send(Int32Array.of(20), 1);
  process.env.COUNT_YIELDS = '1';
  world.recv(message, 1);
  delete process.env.COUNT_YIELDS;
} else if (world.rank === 1) {
  world.recv(message, 0);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  world.send(Int32Array.of(message[0] + 1), 0);
}

const sum = world.allreduce(world.rank, SUM);
if (world.rank === 0) {
  const caught = BigInt(
    `0x${/SigCgt:\s+(\w+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]}`,
  );
  const timerSignal = 63n;
  console.log(
    `got ${message[0]}, sum ${sum}, timer ${((caught >> (timerSignal - 1n)) & 1n) === 1n}`,
  );
}
