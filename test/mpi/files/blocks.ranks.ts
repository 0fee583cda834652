import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { DOUBLE, MpiFile, SUM } from 'node-mpi';
import { range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { newPath } from './support.js';

const N = 17;
const HEADER_BYTES = 128;

// Open MPI before 5.0.6 spoils many such files, unless it is told not to sieve.
test("no rank's collective write undoes another's", (world) => {
  // The setting must be in place whichever call comes first.
  const doomed = `${newPath()}-${world.rank}`;
  writeFileSync(doomed, '');
  MpiFile.delete(doomed);

  const starts = [world.rank >> 1, world.rank & 1].map((half) => 8 * half);
  const [rows, columns] = starts.map((start) => (start === 0 ? 8 : 9));
  using block = DOUBLE.subarray({ sizes: [N, N], subsizes: [rows, columns], starts });
  const cell = (k) => (starts[0] + Math.floor(k / columns)) * N + starts[1] + (k % columns);
  // The fault did not show on a communicator without a topology.
  using grid = world.cartCreate([2, 2]);
  let spoiled = 0;
  for (let round = 0; round < 100; round++) {
    const file = MpiFile.open(grid, newPath(), { write: true, create: true });
    file.setView(HEADER_BYTES, DOUBLE, block);
    for (const tile of range(3)) {
      const numbers = Float64Array.from(range(rows * columns, (k) => tile * N * N + cell(k)));
      file.writeAtAll(tile * rows * columns, numbers);
    }
    file.close();
    world.barrier();
    const stored = new Float64Array(Uint8Array.from(readFileSync(file.path)).buffer, HEADER_BYTES);
    if (stored.length !== 3 * N * N || stored.some((value, i) => value !== i)) spoiled++;
  }
  assert.equal(world.allreduce(spoiled, SUM), 0);
});
