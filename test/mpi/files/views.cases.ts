import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { BYTE, DOUBLE, INT32, library, LONG } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { suffers } from '../../support/versions.js';
import { closeAndRead, openWith } from './support.js';

/** Deals the integers after the first to the ranks in turn. */
function interleave(world, file) {
  const tile = INT32.resized(0, 4 * world.size);
  file.setView(4 + 4 * world.rank, INT32, tile);
  tile.free();
}

test("views interleave the ranks' data", (world) => {
  const file = openWith(world, [-1]);
  interleave(world, file);
  file.writeAll(Int32Array.from(range(3, (k) => k * world.size + world.rank)));
  assertHolds(closeAndRead(world, file), [-1, ...range(3 * world.size)]);
});

test('a subarray view reads a column of a matrix into a strided buffer', (world) => {
  const file = openWith(world, range(3 * world.size));
  const sizes = [3, world.size];
  const column = INT32.subarray({ sizes, subsizes: [3, 1], starts: [0, world.rank] });
  const type = INT32.vector(3, 1, 2);
  const data = new Int32Array(5).fill(-1);
  file.setView(0, INT32, column);
  file.readAll({ data, type, count: 1 });
  assertHolds(data, [world.rank, -1, world.size + world.rank, -1, 2 * world.size + world.rank]);
  for (const handle of [column, type, file]) handle.free();
});

test('pointers and offsets count the elementary types that a view shows', (world) => {
  const file = openWith(world, range(1 + 4 * world.size));
  file.seek(3);
  interleave(world, file);
  assert.equal(file.getPosition(), 0);
  const item = new Int32Array(1);
  file.seek(1);
  file.seek(1, 'cur');
  file.read(item);
  assertHolds([item[0], file.getPosition()], [1 + 2 * world.size + world.rank, 3]);
  file.readAt(0, item);
  assertHolds([item[0], file.getPosition()], [1 + world.rank, 3]);
  assert.equal(file.getByteOffset(2), 4 * (1 + 2 * world.size + world.rank));
  assertFails('MPI_ERR_ARG', () => file.seek(-4, 'cur'));
  file.seek(-1, 'end');
  assert.equal(file.getPosition(), 3);
  file.close();
});

test("the shared pointer moves for all ranks, and apart from each rank's own", (world) => {
  const file = openWith(world, range(9));
  file.setView(0, INT32);
  file.seekShared(4);
  file.seekShared(-1, 'cur');
  assertHolds([file.getPositionShared(), file.getPosition()], [3, 0]);
  world.barrier();
  const item = new Int32Array(1);
  file.readOrdered(item);
  assertHolds(item, [3 + world.rank]);
  file.close();
});

test('getView gives the view, with types that are for the caller to free', (world) => {
  const file = openWith(world, []);
  assert.deepEqual(file.getView(), { disp: 0, etype: BYTE, filetype: BYTE, datarep: 'native' });
  interleave(world, file);
  for (let round = 0; round < 2; round++) {
    const view = file.getView();
    assertHas(view, { disp: 4 + 4 * world.rank, etype: INT32 });
    assertHas(view.filetype, { size: 4, extent: 4 * world.size });
    assert.equal(file.getTypeExtent(view.filetype), 4 * world.size);
    view.filetype.free();
  }
  file.close();
});

test('external32 stores numbers big-endian', (world) => {
  const file = openWith(world, []);
  file.setView(0, DOUBLE, DOUBLE, { datarep: 'external32' });
  const item = Float64Array.of(world.rank + 0.1);
  file.writeAt(world.rank, item);
  file.readAt(world.rank, item.fill(0));
  closeAndRead(world, file);
  assertHolds(
    [readFileSync(file.path).readDoubleBE(8 * world.rank), item[0]],
    range(2, () => world.rank + 0.1),
  );
});

for (const datarep of ['native', 'external32']) {
  test(`data before or after a buffer's offset stays in its place, or is refused (${datarep})`, (world) => {
    const file = openWith(world, []);
    file.setView(8 * world.rank, INT32, INT32, { datarep });
    using before = INT32.hindexed([2], [-8]);
    using after = INT32.subarray({ sizes: [64], subsizes: [2], starts: [62] });
    using backwards = INT32.resized(0, -4);
    const layouts = [
      {
        buffer: { type: before, offset: 2, count: 1 },
        places: [0, 1],
        misplacedIn: ['native', 'external32'],
      },
      { buffer: { type: after, count: 1 }, places: [62, 63], misplacedIn: ['external32'] },
      {
        buffer: { type: backwards, offset: 9, count: 2 },
        places: [9, 8],
        misplacedIn: ['external32'],
      },
    ];
    for (const { buffer, places, misplacedIn } of layouts) {
      const data = new Int32Array(64);
      const read = () => file.readAt(0, { ...buffer, data });
      if (suffers(library(), 'bufferTypeMisplaced') && misplacedIn.includes(datarep)) {
        assertFails('MPI_ERR_UNSUPPORTED_OPERATION', read, /misplace/);
        continue;
      }
      file.writeAt(0, { ...buffer, data: Int32Array.from(range(64, (i) => i + 1)) });
      read();
      assertHolds(
        data,
        range(64, (i) => (places.includes(i) ? i + 1 : 0)),
      );
    }
    file.close();
  });
}

test('a nonblocking access converts to external32 too, or is refused', async (world) => {
  const file = openWith(world, []);
  file.setView(4 * world.rank, INT32, INT32, { datarep: 'external32' });
  const item = Int32Array.of(258);
  await file.iwriteAt(0, item);
  await file.ireadAt(0, item.fill(0));
  assertHolds(item, [258]);
  if (suffers(library(), 'external32OnlyBlocking')) {
    assertFails('MPI_ERR_UNSUPPORTED_OPERATION', () => file.ireadAtAll(0, item), /external32/);
    assertFails('MPI_ERR_UNSUPPORTED_OPERATION', () => file.readOrdered(item), /external32/);
    const long = { data: new BigInt64Array(1), type: LONG };
    assertFails('MPI_ERR_UNSUPPORTED_OPERATION', () => file.readAt(0, long), /convert LONG/);
  }
  closeAndRead(world, file);
  assert.equal(readFileSync(file.path).readInt32BE(4 * world.rank), 258);
});

test('a rank with an empty view takes part in a collective write', (world) => {
  const file = openWith(world, []);
  const count = world.rank === 0 ? 1 : 0;
  const tile = INT32.contiguous(count);
  file.setView(0, INT32, tile);
  tile.free();
  file.writeAll(new Int32Array(count).fill(7));
  if (count === 0) {
    assertFails('MPI_ERR_TYPE', () => file.write(Int32Array.of(1)), /view is empty/);
    assertFails('MPI_ERR_TYPE', () => file.getByteOffset(1), /view is empty/);
    assertFails('MPI_ERR_TYPE', () => file.seek(1), /view is empty/);
    assert.equal(file.getPosition(), 0);
  }
  assertHolds(closeAndRead(world, file), [7]);
});

test('a view that cannot tile a file is refused, and the old one stays', (world) => {
  const file = openWith(world, [5]);
  const [empty, stuck, backward] = [
    INT32.contiguous(0),
    INT32.resized(0, 0),
    INT32.hindexed([1], [-4]),
  ];
  assertFails('MPI_ERR_TYPE', () => file.setView(0, empty), /etype holds no data/);
  assertFails('MPI_ERR_TYPE', () => file.setView(0, DOUBLE, INT32), /no whole number of DOUBLE/);
  assertFails('MPI_ERR_TYPE', () => file.setView(0, INT32, stuck), /run forward/);
  assertFails('MPI_ERR_TYPE', () => file.setView(4, INT32, backward), /run forward/);
  assertFails('MPI_ERR_ARG', () => file.setView(-1, INT32), /disp is -1/);
  assertFails('MPI_ERR_ARG', () => file.setView(0, INT32, INT32, { datarep: 'xdr' }), /datarep/);
  const bytes = new Uint8Array(1);
  file.readAt(0, bytes);
  assertHolds(bytes, [5]);
  for (const handle of [empty, stuck, backward, file]) handle.free();
});

test("an offset is refused if the view's holes put it past 2^53 bytes", (world) => {
  const file = openWith(world, [1]);
  using sparse = INT32.resized(0, 2 ** 20);
  file.setView(0, INT32, sparse);
  assertFails('MPI_ERR_ARG', () => file.writeAt(2 ** 44, Int32Array.of(2)), /offset/);
  assertHolds(closeAndRead(world, file), [1]);
});
