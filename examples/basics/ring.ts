/**
 * Swapping values with both neighbours on a ring. If every rank sent first and received second,
 * all could wait for ever. Here are four ways that can't, and an open chain, whose ends talk to
 * `PROC_NULL`.
 *
 *     mpirun -np 5 node dist/examples/basics/ring.js
 */
import { init, PROC_NULL, startall, waitall } from 'node-mpi';
import { atLeast, integer, readCommandLine } from '../support/index.js';

const world = init();
const { length, rounds } = readCommandLine(world, {
  summary: 'Every rank learns the ranks of its two neighbours, in five ways.',
  ranks: atLeast(2),
  options: {
    length: integer('numbers in a message', 1, { max: 1e8 }),
    rounds: integer('times that the persistent requests are started', 3),
  },
});
const { rank, size } = world;
const left = (rank + size - 1) % size;
const right = (rank + 1) % size;

const mine = new Int32Array(length).fill(rank);
const fromLeft = new Int32Array(length);
const fromRight = new Int32Array(length);

function evenOdd(): void {
  if (rank % 2 === 0) {
    world.send(mine, right);
    world.recv(fromLeft, left);
    world.send(mine, left);
    world.recv(fromRight, right);
  } else {
    world.recv(fromLeft, left);
    world.send(mine, right);
    world.recv(fromRight, right);
    world.send(mine, left);
  }
}

function sendrecv(): void {
  world.sendrecv(mine, right, fromLeft, left);
  world.sendrecv(mine, left, fromRight, right);
}

function nonblocking(): void {
  waitall([
    world.irecv(fromLeft, left),
    world.irecv(fromRight, right),
    world.isend(mine, right),
    world.isend(mine, left),
  ]);
}

function persistent(): void {
  const exchange = [
    world.recvInit(fromLeft, left),
    world.recvInit(fromRight, right),
    world.sendInit(mine, right),
    world.sendInit(mine, left),
  ];
  for (let round = 0; round < rounds; round++) waitall(startall(exchange));
  for (const request of exchange) request.free();
}

function openChain(): void {
  const before = rank === 0 ? PROC_NULL : rank - 1;
  const after = rank === size - 1 ? PROC_NULL : rank + 1;
  world.sendrecv(mine, after, fromLeft, before);
  world.sendrecv(mine, before, fromRight, after);
}

for (const exchange of [evenOdd, sendrecv, nonblocking, persistent, openChain]) {
  fromLeft.fill(-1);
  fromRight.fill(-1);
  exchange();
  const views = world.objects.gather(`${fromLeft[0]}<${rank}>${fromRight[0]}`, 0);
  if (views) console.log(`${exchange.name.padEnd(12)} ${views.join('  ')}`);
}
