import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { DOUBLE, INT32, MpiFile, SUM, waitall } from 'node-mpi';
import { assertHas, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { closeAndRead, newPath, openWith } from './support.js';

/** Each way to move a rank's pair of integers, the `at`th and the next, as `verb`. */
const WAYS = {
  At: (file, verb, pair, at) => file[`${verb}At`](at, pair),
  AtAll: (file, verb, pair, at) => file[`${verb}AtAll`](at, pair),
  '': (file, verb, pair, at) => (file.seek(at), file[verb](pair)),
  All: (file, verb, pair, at) => (file.seek(at), file[`${verb}All`](pair)),
  Ordered: (file, verb, pair) => file[`${verb}Ordered`](pair),
};

const FORMS = [
  ...Object.entries(WAYS).map(([way, move]) => [`%${way}`, move]),
  ...['At', 'AtAll', '', 'All'].flatMap((way) => [
    [`i%${way} with wait`, (file, verb, ...rest) => WAYS[way](file, `i${verb}`, ...rest).wait()],
    [`i%${way} with await`, (file, verb, ...rest) => WAYS[way](file, `i${verb}`, ...rest)],
  ]),
  ...['AtAll', 'All', 'Ordered'].map((way) => [
    `%${way}Begin and End`,
    (file, verb, pair, at) => {
      if (way === 'All') file.seek(at);
      file[`${verb}${way}Begin`](...(way === 'AtAll' ? [at, pair] : [pair]));
      return file[`${verb}${way}End`]();
    },
  ]),
];

for (const [name, move] of FORMS) {
  test(`${name.replace('%', 'write')} puts each rank's part in its place`, async (world) => {
    const file = openWith(world, []);
    file.setView(0, INT32);
    const at = 2 * world.rank;
    assertHas(await move(file, 'write', Int32Array.of(at + 1, at + 2), at), { count: 2, bytes: 8 });
    assertHolds(
      closeAndRead(world, file),
      range(2 * world.size, (i) => i + 1),
    );
  });

  test(`${name.replace('%', 'read')} gives each rank its part`, async (world) => {
    const file = openWith(
      world,
      range(2 * world.size, (i) => i + 1),
      {},
    );
    file.setView(0, INT32);
    const [pair, at] = [new Int32Array(2), 2 * world.rank];
    assertHas(await move(file, 'read', pair, at), { count: 2, bytes: 8 });
    assertHolds(pair, [at + 1, at + 2]);
    file.close();
  });
}

for (const prefix of ['', 'i']) {
  test(`${prefix}writeShared gives each write a place of its own`, async (world) => {
    const file = openWith(world, []);
    for (const k of [0, 1]) await file[`${prefix}writeShared`](Int32Array.of(2 * world.rank + k));
    assertHolds(closeAndRead(world, file).sort(), range(2 * world.size));
  });

  test(`${prefix}readShared gives each item to one rank`, async (world) => {
    const file = openWith(
      world,
      range(world.size, (i) => 2 ** i),
    );
    const item = new Int32Array(1);
    await file[`${prefix}readShared`](item);
    assert.equal(world.allreduce(item[0], SUM), 2 ** world.size - 1);
    assert.equal(file.getPositionShared(), 4 * world.size);
    file.close();
  });
}

for (const way of ['iwriteAt', 'iwrite', 'iwriteShared']) {
  test(`a large ${way} goes on in the background, and close waits for it`, async (world) => {
    const file = openWith(world, []);
    const part = new Int32Array(2 ** 16).fill(7);
    const at = 2 * world.rank * part.byteLength;
    file.seek(at);
    const write = (k) => file[way](...(way === 'iwriteAt' ? [at + k * part.byteLength] : []), part);
    assertHas(await write(0), { count: part.length, cancelled: false });
    write(1).free();
    assert.deepEqual(
      closeAndRead(world, file),
      new Int32Array(2 * world.size * part.length).fill(7),
    );
  });
}

test('reads that finish while the event loop waits all succeed', async (world) => {
  const file = openWith(world, [1, 2, 3]);
  for (let i = 0; i < 200; i++) {
    const items = new Int32Array(3);
    await file.ireadAt(0, items);
    assertHolds(items, [1, 2, 3]);
  }
  file.close();
});

test('a read at the end of the file is short, and leaves the rest of the buffer', (world) => {
  const file = openWith(world, [1, 2, 3]);
  const items = new Int32Array(4).fill(-1);
  assertHas(file.readAt(4, items), { count: 2, bytes: 8 });
  assertHolds(items, [2, 3, -1, -1]);
  assertHas(file.readAt(100, items), { count: 0 });
  file.close();
});

test('a nonblocking or split read ends at the end of the file', async (world) => {
  const file = openWith(world, [1, 2, 3]);
  const reads = {
    iread: (items) => file.iread(items),
    ireadAt: (items) => file.ireadAt(4, items),
    ireadAll: (items) => file.ireadAll(items),
    ireadAtAll: (items) => file.ireadAtAll(4, items),
    readAllBegin: (items) => (file.readAllBegin(items), file.readAllEnd()),
    readAtAllBegin: (items) => (file.readAtAllBegin(4, items), file.readAtAllEnd()),
  };
  for (const [name, read] of Object.entries(reads)) {
    const items = new Int32Array(4);
    file.seek(4);
    await read(items);
    assert.deepEqual([...items.subarray(0, 2)], [2, 3], name);
  }
  await file.ireadAtAll(100, new Int32Array(4));
  const items = new Int32Array(4);
  file.readOrderedBegin(items);
  file.readOrderedEnd();
  if (world.rank === 0) assertHolds(items.subarray(0, 3), [1, 2, 3]);
  await file.ireadShared(items);
  file.close();
});

test('an empty buffer takes part in a collective access', async (world) => {
  const file = openWith(world, []);
  const part = world.rank === 0 ? Int32Array.of(7) : new Int32Array(0);
  assertHas(file.writeAtAll(0, part), { count: part.length });
  await file.iwriteAtAll(4, part);
  await file.iwriteAt(8, part);
  assertHolds(closeAndRead(world, file), [7, 7, 7]);
});

test("a derived type picks the buffer's items, and may be freed once started", async (world) => {
  const file = openWith(world, []);
  const type = INT32.vector(2, 1, 2);
  const data = Int32Array.of(0, 2 * world.rank, 0, 2 * world.rank + 1);
  const writing = file.iwriteAt(8 * world.rank, { data, type, count: 1, offset: 1 });
  type.free();
  await writing;
  assertHolds(closeAndRead(world, file), range(2 * world.size));
});

test('file requests complete in one waitall with messages', (world) => {
  const file = openWith(world, [5, 6]);
  const [first, second, message] = range(3, () => new Int32Array(1));
  waitall([
    file.ireadAt(0, first),
    world.irecv(message, world.rank),
    file.ireadAt(4, second),
    world.isend(Int32Array.of(7), world.rank),
  ]);
  assertHolds([first[0], second[0], message[0]], [5, 6, 7]);
  file.close();
});

test('close completes the accesses that are under way', (world) => {
  const file = openWith(world, []);
  const at = 12 * world.rank;
  const kept = file.iwriteAt(at, Int32Array.of(3 * world.rank));
  file.iwriteAt(at + 4, Int32Array.of(3 * world.rank + 1)).free();
  file.writeAtAllBegin(at + 8, Int32Array.of(3 * world.rank + 2));
  assertHolds(closeAndRead(world, file), range(3 * world.size));
  assertHas(kept.wait(), { count: 1 });
});

test('offsets and sizes go past 4 GiB', (world) => {
  const file = MpiFile.open(world, newPath(), { read: true, write: true, create: true });
  const start = 5 * 2 ** 30;
  file.writeAt(start + 8 * world.rank, Float64Array.of(world.rank + 0.5));
  file.sync();
  world.barrier();
  file.sync();
  const size = start + 8 * world.size;
  assertHolds([file.getSize(), statSync(file.path).size], [size, size]);
  file.seek(-8, 'end');
  assert.equal(file.getPosition(), size - 8);

  file.setView(start, DOUBLE);
  const all = new Float64Array(world.size);
  file.readAtAll(0, all);
  assertHolds(
    all,
    range(world.size, (rank) => rank + 0.5),
  );
  assert.equal(file.getByteOffset(2 ** 31), start + 2 ** 34);
  file.close();
});
