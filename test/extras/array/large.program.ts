/** `save PATH` or `load PATH`, for 4 GiB. Prints each rank's peak memory over its block's size. */
import assert from 'node:assert/strict';
import { init } from 'node-mpi';
import { DistArray } from 'node-mpi/array';

const [ROWS, COLUMNS] = [2 ** 15, 2 ** 14];
const world = init();
const [task, path] = process.argv.slice(2);

// Saved as columns and loaded as rows, so that no block is one stretch of both memory and file.
using u =
  task === 'save'
    ? DistArray.create(world, Float64Array, [ROWS, COLUMNS], { halo: 1, dims: [1, 0] })
    : DistArray.load(world, path, { halo: 1, dims: [0, 1] });
if (task === 'save') u.fill((i, j) => i * COLUMNS + j).save(path);

assert.deepEqual(u.globalShape, [ROWS, COLUMNS]);
const { data, shape, start } = u;
for (let i = 0; i < shape[0]; i++) {
  const [at, first] = [u.index(i, 0), (start[0] + i) * COLUMNS + start[1]];
  for (let j = 0; j < shape[1]; j++) {
    if (data[at + j] !== first + j) assert.fail(`cell ${first + j} holds ${data[at + j]}`);
  }
}
const shares = world.objects.gather(
  (1024 * process.resourceUsage().maxRSS) / (8 * shape[0] * shape[1]),
  0,
);
if (shares) console.log(JSON.stringify(shares));
