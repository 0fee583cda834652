import assert from 'node:assert/strict';
import { existsSync, symlinkSync } from 'node:fs';
import { BYTE, INT32, library, LONG, MpiError, MpiFile } from 'node-mpi';
import { assertFails, assertHolds, range } from '../../support/assertions.js';
import { skip, test } from '../../support/ranks.js';
import { suffers } from '../../support/versions.js';
import { newPath, openWith } from './support.js';

/** Makes any form of read, and gives its status. */
function read(file, call, buffer) {
  const result = call.includes('At') ? file[call](0, buffer) : file[call](buffer);
  if (call.endsWith('Begin')) return file[call.replace('Begin', 'End')]();
  return call.startsWith('i') ? result.wait() : result;
}

const ALONE = ['read', 'readAt', 'iread', 'ireadAt'];
const POSITIONED = [
  ...ALONE,
  ...ALONE.map((call) => `${call}All`),
  'readAllBegin',
  'readAtAllBegin',
];
const SHARED = ['readShared', 'ireadShared', 'readOrdered', 'readOrderedBegin'];

test('a read through a view with gaps stops at the end of the file, in every form', (world) => {
  const numbers = range(3 * world.size + 1, (i) => i + 1);
  using file = openWith(world, numbers);
  using dealt = INT32.resized(0, 4 * world.size);
  const mine = numbers.filter((_, i) => i % world.size === world.rank);
  for (const call of POSITIONED) {
    file.setView(4 * world.rank, INT32, dealt);
    const got = new Int32Array(6).fill(-1);
    assert.equal(read(file, call, got).count, mine.length, call);
    assertHolds(
      got,
      range(6, (i) => mine[i] ?? -1),
    );
  }
});

test(
  'a read that ends inside an item with gaps fills just what the file holds',
  { ranks: 1 },
  (world) => {
    using file = openWith(world, [1, 2, 3]);
    using pair = INT32.vector(2, 1, 2);
    for (const call of [...POSITIONED, ...SHARED]) {
      file.setView(0, INT32);
      const data = new Int32Array(9).fill(-1);
      const { bytes } = read(file, call, { data, type: pair });
      // In the background, this library cannot be asked for more than there is.
      const isCut = suffers(library(), 'backgroundReadNeverEnds') && /^i.*All|AllBegin/.test(call);
      assert.equal(bytes, isCut ? 8 : 12, call);
      assertHolds(data, [1, -1, 2, isCut ? -1 : 3, -1, -1, -1, -1, -1]);
    }
  },
);

test('a short read in external32 leaves the rest of the buffer alone', (world) => {
  using file = openWith(world, [0x01000000, 0x02000000]);
  for (const call of [...ALONE, 'readAll', 'readAtAll']) {
    file.setView(0, INT32, INT32, { datarep: 'external32' });
    const got = Int32Array.of(0, 0, 7, 8);
    assert.equal(read(file, call, got).count, 2, call);
    assertHolds(got, [1, 2, 7, 8]);
  }
});

test(
  'a short read in external32 ends inside an item with gaps, also at the shared pointer',
  { ranks: 1 },
  (world) => {
    using file = openWith(world, [0x01000000, 0x02000000, 0x03000000]);
    using pair = INT32.vector(2, 1, 2);
    for (const call of [...ALONE, 'readShared', 'ireadShared']) {
      file.setView(0, INT32, INT32, { datarep: 'external32' });
      const data = Int32Array.from(range(11, (i) => -i - 1)).subarray(1);
      assert.equal(read(file, call, { data, type: pair, offset: 1 }).bytes, 12, call);
      assertHolds(data, [-2, 1, -4, 2, 3, -7, -8, -9, -10, -11]);
    }
  },
);

test('an ordered read that meets the end of the file is short on the right ranks', (world) => {
  using everyOther = INT32.resized(0, 8);
  for (const filetype of [INT32, everyOther]) {
    const step = filetype.extent / 4;
    using file = openWith(
      world,
      range(4 * step, (i) => i / step),
    );
    for (const call of ['readOrdered', 'readOrderedBegin']) {
      file.setView(0, INT32, filetype);
      file.seekShared(1);
      const got = new Int32Array(2).fill(-1);
      const mine = [1, 2, 3].slice(2 * world.rank, 2 * world.rank + 2);
      assert.equal(read(file, call, got).count, mine.length);
      assertHolds(got, [mine[0] ?? -1, mine[1] ?? -1]);
    }
  }
});

test('a shared read past the end of the file is short or an error, never full', (world) => {
  using file = openWith(
    world,
    range(6, (i) => i + 1),
  );
  using everyOther = INT32.resized(0, 8);
  file.setView(0, INT32, everyOther);
  const got = new Int32Array(4).fill(-1);
  try {
    const { count } = file.readShared(got);
    assertHolds(got, count === 0 ? [-1, -1, -1, -1] : [1, 3, 5, -1]);
    assert.ok(count === 0 || count === 3);
  } catch (error) {
    if (!(error instanceof MpiError) || world.size === 1) throw error;
    assert.match(error.message, /Use readAt/);
  }
});

test('a type that is narrower in external32 is measured so, and refused in an access', (world) => {
  using file = openWith(world, [0, 0]);
  file.setView(0, BYTE, BYTE, { datarep: 'external32' });
  assert.equal(file.getTypeExtent(LONG), 4);
  assertFails('MPI_ERR_UNSUPPORTED_OPERATION', () => file.writeAt(0, LONG.array([1n])), /LONG/);
});

test('a collective write that fails in its nonblocking form throws from the wait', (world) => {
  if (!existsSync('/dev/full')) skip('there is no /dev/full');
  const path = newPath();
  if (world.rank === 0) symlinkSync('/dev/full', path);
  world.barrier();
  const file = MpiFile.open(world, path, { write: true });
  const data = new Uint8Array(world.rank === 1 ? 0 : 2 ** 17);
  for (const start of [() => file.iwriteAll(data), () => file.iwriteAtAll(0, data)]) {
    const request = start();
    if (data.length === 0) assert.equal(request.wait().bytes, 0);
    else assertFails('MPI_ERR_NO_SPACE', () => request.wait(), /^iwrite(At)?All of/);
  }
  try {
    file.close();
  } catch (error) {
    // Some libraries sync on closing, which a device may not allow.
    assert.match(error.message, /^close of/);
  }
});

test('a split read whose WebAssembly memory grows fails, and writes nowhere else', (world) => {
  using file = openWith(world, [1, 2]);
  const memory = new WebAssembly.Memory({ initial: 1 });
  file.readAtAllBegin(0, new Int32Array(memory.buffer, 1024, 8).fill(7));
  memory.grow(1);
  assertFails('MPI_ERR_BUFFER', () => file.readAtAllEnd(), /WebAssembly/);
  assertHolds(new Int32Array(memory.buffer, 0, 8), new Int32Array(8));
});
