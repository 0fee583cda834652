import assert from 'node:assert/strict';
import { existsSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { INT32, MpiFile } from 'node-mpi';
import { assertFails, assertHas, assertHolds, range } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { librariesWith } from '../../support/versions.js';
import { closeAndRead, newPath, openWith } from './support.js';

test('a file is opened for reading unless write is given', (world) => {
  const reading = openWith(world, [1], {});
  assertHas(reading.amode, { read: true, write: false, create: false });
  reading.sync();
  reading.close();
  const writing = MpiFile.open(world, pathToFileURL(reading.path), { write: true, create: true });
  assertHas(writing.amode, { read: false, write: true, create: true });
  assertHolds(closeAndRead(world, writing), [1]);
});

test('append starts the pointers at the end', (world) => {
  const file = openWith(world, [-2, -1], { write: true, append: true, uniqueOpen: true });
  assert.equal(file.getPosition(), 8);
  file.writeOrdered(Int32Array.of(world.rank));
  assertHolds(closeAndRead(world, file), [-2, -1, ...range(world.size)]);
});

test('deleteOnClose and delete remove the file', (world) => {
  const passing = openWith(world, [1], { write: true, deleteOnClose: true });
  const kept = openWith(world, [1]);
  passing[Symbol.dispose]();
  kept.close();
  world.barrier();
  if (world.rank === 0) MpiFile.delete(kept.path);
  world.barrier();
  assertHolds([existsSync(passing.path), existsSync(kept.path)], [false, false]);
});

test('setSize cuts and extends, and preallocate only extends', (world) => {
  const file = openWith(world, [1, 2, 3]);
  const sizeAfter = (change) => {
    world.barrier();
    change();
    world.barrier();
    return file.getSize();
  };
  assert.equal(
    sizeAfter(() => file.setSize(4)),
    4,
  );
  assert.equal(
    sizeAfter(() => file.preallocate(16)),
    16,
  );
  assert.equal(
    sizeAfter(() => file.preallocate(8)),
    16,
  );
  assert.equal(
    sizeAfter(() => file.setSize(2 ** 33)),
    2 ** 33,
  );
  assert.equal(statSync(file.path).size, 2 ** 33);
  sizeAfter(() => file.setSize(4));
  assertHolds(closeAndRead(world, file), [1]);
});

test('in atomic mode a write is seen by a later read on another rank', (world) => {
  const file = openWith(world, [0]);
  assert.equal(file.getAtomicity(), false);
  file.setAtomicity(true);
  assert.equal(file.getAtomicity(), true);
  const item = new Int32Array(1);
  if (world.rank === 0) file.writeAt(0, Int32Array.of(9));
  world.barrier();
  file.readAt(0, item);
  assertHolds(item, [9]);
  file.close();
});

test("a file has its communicator's group, and outlives the communicator", (world) => {
  const comm = world.dup();
  const file = MpiFile.open(comm, newPath(), { write: true, create: true });
  comm.free();
  const group = file.group();
  assertHas(group, { size: world.size, rank: world.rank });
  group.free();
  file.writeAtAll(4 * world.rank, Int32Array.of(world.rank));
  assertHolds(closeAndRead(world, file), range(world.size));
});

test('a Fortran handle leads back to its file, until that is closed', (world) => {
  const files = [openWith(world, []), openWith(world, [])];
  const handles = files.map((file) => file.c2f());
  files.forEach((file, i) => assert.equal(MpiFile.f2c(handles[i]), file));
  for (const file of files) file.close();
  assertFails('MPI_ERR_FILE', () => MpiFile.f2c(handles[0]));
});

test('hints are taken at open', (world) => {
  const file = openWith(world, [], { write: true, info: { cb_buffer_size: '65536' } });
  assert.equal(file.getInfo().cb_buffer_size, '65536');
  file.setInfo({});
  file.close();
});

test('setInfo changes a hint', { skip: librariesWith('fileHintsNotUpdated') }, (world) => {
  const file = openWith(world, []);
  file.setInfo({ cb_buffer_size: '131072' });
  assert.equal(file.getInfo().cb_buffer_size, '131072');
  file.close();
});

test('a sequential file goes through the shared pointer alone', (world) => {
  const file = openWith(world, [], { write: true, sequential: true });
  file.writeOrdered(Int32Array.of(world.rank));
  assertFails('MPI_ERR_ARG', () => file.setView(0, INT32), /'current'/);
  file.setView('current', INT32);
  assert.equal(file.getView().disp, 4 * world.size);
  file.writeOrdered(Int32Array.of(world.size + world.rank));
  assertFails('MPI_ERR_UNSUPPORTED_OPERATION', () => file.writeAt(0, Int32Array.of(9)));
  assertFails('MPI_ERR_UNSUPPORTED_OPERATION', () => file.seek(0));
  assertHolds(closeAndRead(world, file), range(2 * world.size));
});
