import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { processorName } from 'node-mpi';
import { Barrier } from '../../examples/basics/hand-made.js';
import { Random } from '../../examples/support/random.js';
import { range } from '../support/assertions.js';
import { scratchPath, test } from '../support/ranks.js';
import { after, assertClose, numbersIn, runExample, tableUnder } from './run-example.js';

test('hello names each rank, and the status tells the rest', { ranks: [1, 4] }, async (world) => {
  const expected = range(world.size, (r) => `rank ${r} of ${world.size} on ${processorName()}`);
  if (world.size > 1) expected.splice(2, 0, 'rank 1 got "Grüße": source 0, tag 7, count 7');
  assert.deepEqual(await runExample(world, 'basics/hello --text Grüße'), expected);
});

test('probe finds the counts 1 and 3', { ranks: 3 }, async (world) => {
  assert.deepEqual((await runExample(world, 'basics/probe')).sort(), [
    'count 1 from rank 0: 0',
    'count 3 from rank 1: 100 101 102',
  ]);
});

test('ring finds both neighbours, and a chain has ends', { ranks: [2, 3, 4, 5] }, async (world) => {
  const p = world.size;
  const ring = range(p, (r) => `${(r + p - 1) % p}<${r}>${(r + 1) % p}`).join('  ');
  const chain = range(p, (r) => `${r - 1}<${r}>${r + 1 < p ? r + 1 : -1}`).join('  ');
  // The long messages are beyond what MPI buffers, so an unsafe order would hang.
  for (const length of [1, 100_000]) {
    const lines = await runExample(world, `basics/ring --length ${length}`);
    for (const way of ['evenOdd', 'sendrecv', 'nonblocking', 'persistent']) {
      assert.equal(after(lines, way), ring);
    }
    assert.equal(after(lines, 'openChain'), chain);
  }
});

test('send-modes measures and plots five modes from 1 B to 1 MiB', { ranks: 2 }, async (world) => {
  const lines = await runExample(world, 'basics/send-modes --trips 3 --plot modes.svg');
  assert.match(lines[1], /bytes +standard +synchronous +buffered +ready +nonblocking/);
  const times = tableUnder(lines, 'One-way time (microseconds)');
  const rates = tableUnder(lines, 'Bandwidth (MB/s)');
  assert.deepEqual(
    times.map(([bytes]) => bytes),
    range(11, (i) => 4 ** i),
  );
  times.forEach(([bytes, ...ofModes], row) => {
    assert.equal(ofModes.length, 5);
    ofModes.forEach((time, mode) => assertClose((time * rates[row][mode + 1]) / bytes, 1, 0.02));
  });
  const curves = readFileSync(scratchPath('modes.svg'), 'utf8').match(/points="(\d+,\d+ ?){11}"/g);
  assert.equal(curves?.length, 10);
});

test('the broadcast tree doubles its holders at each step', { ranks: [5, 8] }, async (world) => {
  const lines = await runExample(world, 'basics/collectives --repeats 2');
  const lastStep = world.size === 8 ? '0>4 1>5 2>6 3>7' : '0>4';
  assert.equal(after(lines, 'tree:'), `0>1; 0>2 1>3; ${lastStep}`);
  assert.equal(lines.filter((line) => /(barrier|broadcast) +[\d.]+ µs$/.test(line)).length, 5);
});

test('nobody leaves the hand-made barrier before all enter', { ranks: [2, 5] }, async (world) => {
  const barrier = new Barrier(world);
  for (const latecomer of range(world.size)) {
    if (world.rank === latecomer) await setTimeout(20);
    const entered = process.hrtime.bigint();
    barrier.wait();
    const left = process.hrtime.bigint();
    assert(world.objects.allgather(entered).every((time) => time <= left));
  }
  barrier.free();
});

test('the sum of the odd ranks arrives at world rank 3', { ranks: 8 }, async (world) => {
  const lines = await runExample(world, 'basics/subgroup-sum');
  assert.deepEqual(lines, ['world rank 3 gets 4 8 12 16 20']);
});

test('MAXLOC and the complex product equal serial ones', { ranks: [1, 4, 7] }, async (world) => {
  const lines = await runExample(world, 'basics/reductions --seed 5');
  const randoms = range(world.size, (rank) => new Random(5, rank));
  const doubles = randoms.map((random) => random.doubles(30));
  const largest = range(30, (i) => {
    const values = doubles.map((ofRank) => ofRank[i]);
    return [i, Number(Math.max(...values).toFixed(6)), values.indexOf(Math.max(...values))];
  });
  assert.deepEqual(tableUnder(lines, 'MAXLOC'), largest);

  const products = tableUnder(lines, 'Complex product');
  assert.equal(products.length, 100);
  for (const [, real, imaginary] of products) {
    // In polar form, so that this shares no formula with the example.
    const factors = randoms.map((random) => [2 * random.next(), 2 * random.next()]);
    const radius = factors.reduce((product, [re, im]) => product * Math.hypot(re, im), 1);
    const angle = factors.reduce((total, [re, im]) => total + Math.atan2(im, re), 0);
    assertClose(real, radius * Math.cos(angle), 1e-12 * radius);
    assertClose(imaginary, radius * Math.sin(angle), 1e-12 * radius);
  }
});

test('the pipeline has the groups {0,3,6} {1,4} {2,5}', { ranks: 7 }, async (world) => {
  assert.deepEqual((await runExample(world, 'basics/group-pipeline')).slice(0, 3), [
    'group 0: world ranks 0 3 6',
    'group 1: world ranks 1 4',
    'group 2: world ranks 2 5',
  ]);
});

test('every number passes through the group pipeline', { ranks: [3, 5, 7] }, async (world) => {
  const lines = await runExample(world, 'basics/group-pipeline --count 100');
  assert.deepEqual(numbersIn(after(lines, 'the squares of 1 to 100')), [(100 * 101 * 201) / 6]);
});
