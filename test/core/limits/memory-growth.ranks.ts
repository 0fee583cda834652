// Loops that never yield, so that no finalizer and no timer gets to clean up after them.
import assert from 'node:assert/strict';
import { DOUBLE, Op, reduceLocal, SUM, waitall } from 'node-mpi';
import type { Intracomm } from 'node-mpi';
import { ring } from '../../support/patterns.js';
import { test } from '../../support/ranks.js';

const WARM_UP = 200_000;
const ROUNDS = 1_000_000;
const LIMIT_MB = 20;

function testGrowth(name: string, prepare: (world: Intracomm) => () => unknown): void {
  test(
    `a million ${name} grow resident memory by under ${LIMIT_MB} MB`,
    { timeout: 900_000 },
    (world) => {
      const round = prepare(world);
      for (let i = 0; i < WARM_UP; i++) round();
      const before = process.memoryUsage.rss();
      for (let i = 0; i < ROUNDS; i++) round();
      const growth = (process.memoryUsage.rss() - before) / 1e6;
      console.log(`rank ${world.rank}: ${growth.toFixed(1)} MB after a million ${name}`);
      assert.ok(growth < LIMIT_MB, `resident memory grew by ${growth} MB`);
    },
  );
}

const [sent, received] = [new Float64Array(4), new Float64Array(4)];

testGrowth('nonblocking exchanges', (world) => {
  const { next, previous } = ring(world);
  return () => waitall([world.irecv(received, previous), world.isend(sent, next)]);
});

testGrowth('user-op reductions', (world) => {
  const op = Op.elementwise((a: number, b: number) => a + b);
  // One rank has nothing to combine, so there the op is applied directly.
  return () =>
    world.size > 1 ? world.allreduce(sent, received, op) : reduceLocal(sent, received, op);
});

testGrowth('sends whose requests are freed', (world) => {
  const { next, previous } = ring(world);
  return () => {
    world.isend(sent, next).free();
    world.recv(received, previous);
  };
});

testGrowth('nonblocking reductions', (world) => () => world.iallreduce(sent, received, SUM).wait());

testGrowth('datatypes, made and freed,', () => () => DOUBLE.vector(2, 1, 2).free());
