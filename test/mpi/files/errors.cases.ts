import assert from 'node:assert/strict';
import { existsSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { BYTE, commSelf, DOUBLE, library, MpiFile } from 'node-mpi';
import { assertFails, assertHolds } from '../../support/assertions.js';
import { skip, test } from '../../support/ranks.js';
import { suffers } from '../../support/versions.js';
import { closeAndRead, newPath, openWith } from './support.js';

function assertNames(path, code, call, cause) {
  const { message } = assertFails(code, call, cause);
  assert.ok(message.includes(`'${path}'`), message);
}

test('a failure to open or delete names the path and the cause', (world) => {
  const missing = newPath();
  const NOT_THERE = /does not exist|no such file/i;
  assertNames(missing, 'MPI_ERR_NO_SUCH_FILE', () => MpiFile.open(world, missing), NOT_THERE);
  assertNames(missing, 'MPI_ERR_NO_SUCH_FILE', () => MpiFile.delete(missing), NOT_THERE);

  const file = openWith(world, [1]);
  file.close();
  const create = (comm, path, exclusive) => () =>
    MpiFile.open(comm, path, { write: true, create: true, exclusive });
  assertNames(file.path, 'MPI_ERR_FILE_EXISTS', create(world, file.path, true), /exists/i);
  assertNames(`${missing}/a`, 'MPI_ERR_NO_SUCH_FILE', create(world, `${missing}/a`), NOT_THERE);
  const [below, folder] = [`${file.path}/a`, dirname(missing)];
  assertNames(below, 'MPI_ERR_BAD_FILE', create(commSelf(), below), /not a directory/i);
  assertNames(folder, 'MPI_ERR_BAD_FILE', create(commSelf(), folder), /is a directory/i);
});

test('a path may be long, or hold a colon, spaces and any letters', (world) => {
  for (const name of [' é 12:30:00', 'n'.repeat(150)]) {
    const file = MpiFile.open(world, newPath() + name, { write: true, create: true });
    file.writeAtAll(0, Int32Array.of(3));
    assertHolds(closeAndRead(world, file), [3]);
  }
});

test('a name that is too long is refused', (world) => {
  for (const length of [300, 5000]) {
    const open = () =>
      MpiFile.open(world, newPath() + 'n'.repeat(length), { write: true, create: true });
    assertFails('MPI_ERR_BAD_FILE', open, /too long/i);
  }
});

test("a path that would overflow the library's buffer is refused", (world) => {
  const open = (length) =>
    MpiFile.open(world, newPath().padEnd(length, 'n'), { write: true, create: true });
  open(235).close();
  if (!suffers(library(), 'shortPathsOnly')) open(236).close();
  else assertFails('MPI_ERR_BAD_FILE', () => open(236), /takes 235 bytes/);
});

test('a write to a full device fails, be it blocking or not', (world) => {
  if (!existsSync('/dev/full')) skip('there is no /dev/full');
  // Through a link, because libraries put files of their own beside the one that they open.
  const path = `${newPath()}-${world.rank}`;
  symlinkSync('/dev/full', path);
  const file = MpiFile.open(commSelf(), path, { write: true });
  const item = Int32Array.of(1);
  assertNames(path, 'MPI_ERR_NO_SPACE', () => file.writeAt(0, item), /no space/i);
  assertNames(path, 'MPI_ERR_NO_SPACE', () => file.writeAtAll(0, item), /no space/i);
  for (const data of [item, new Uint8Array(2 ** 20)]) {
    assertNames(path, 'MPI_ERR_NO_SPACE', () => file.iwriteAt(0, data), /^iwriteAt of/);
  }
  try {
    file.close();
  } catch (error) {
    // Some libraries sync on closing, which a device may not allow.
    assert.match(error.message, /^close of/);
  }
});

test('a mode that makes no sense is refused before any file is made', (world) => {
  const path = newPath();
  for (const mode of [
    { read: false },
    { create: true },
    { write: true, exclusive: true },
    { read: true, write: true, create: true, sequential: true },
  ]) {
    assertFails('MPI_ERR_AMODE', () => MpiFile.open(world, path, mode));
  }
  assertFails('MPI_ERR_ARG', () => MpiFile.open(world, path, { truncate: true }), /no option/);
  assertFails('MPI_ERR_BAD_FILE', () =>
    MpiFile.open(world, `${path}\0`, { write: true, create: true }),
  );
  assert.throws(() => MpiFile.open(world, path, { write: 1 }), TypeError);
  assert.throws(() => MpiFile.open(world, 7), TypeError);
  assert.throws(() => MpiFile.open(path), TypeError);
  assert.equal(existsSync(path), false);
});

test('an access that the mode forbids is refused', (world) => {
  const item = Int32Array.of(2);
  const reading = openWith(world, [1], {});
  assertNames(reading.path, 'MPI_ERR_READ_ONLY', () => reading.iwrite(item), /write: true/);
  assertFails('MPI_ERR_READ_ONLY', () => reading.setSize(0));
  assertHolds(closeAndRead(world, reading), [1]);
  const writing = openWith(world, [1], { write: true });
  assertFails('MPI_ERR_ACCESS', () => writing.readAll(item), /read: true/);
  writing.close();
});

test('a bad offset or buffer is refused, and the file stays as it was', (world) => {
  const file = openWith(world, [1, 2]);
  const data = Float64Array.of(9);
  file.setView(0, DOUBLE);
  for (const offset of [-1, 0.5, NaN, 2 ** 50]) {
    assertFails('MPI_ERR_ARG', () => file.writeAt(offset, data), /offset/);
  }
  assert.throws(() => file.writeAt('0', data), TypeError);
  assert.throws(() => file.write([9]), TypeError);
  assertFails('MPI_ERR_COUNT', () => file.readAt(0, { data, count: 2 }));
  assertFails('MPI_ERR_TYPE', () => file.write(Int32Array.of(9)), /no whole number/);
  assertFails('MPI_ERR_ARG', () => file.seek(0, 'start'), /whence/);
  assertHolds(closeAndRead(world, file), [1, 2]);
});

test('a collective in the background is refused where it would be cut short', (world) => {
  const file = openWith(world, []);
  // Every item is the same byte, so this takes no memory.
  const type = BYTE.resized(0, 0);
  const buffer = { data: new Uint8Array(1), type, count: 2 ** 31 };
  assertFails('MPI_ERR_COUNT', () => file.iwriteAll(buffer), /Use writeAll/);
  type.free();
  assertHolds(closeAndRead(world, file), []);
});

test('a split collective must end before the next collective, and by its own end', (world) => {
  const file = openWith(world, [4]);
  const item = new Int32Array(1);
  assertFails('MPI_ERR_OTHER', () => file.readAllEnd(), /no readAllBegin/);
  file.readAllBegin(item);
  assertFails('MPI_ERR_OTHER', () => file.readAtAll(0, item), /Call readAllEnd\(\) first/);
  assertFails('MPI_ERR_OTHER', () => file.writeAllEnd(), /no writeAllBegin/);
  file.readAllEnd();
  assertHolds(item, [4]);
  file.close();
});

test('a closed file refuses every use but another close', (world) => {
  const file = openWith(world, [1]);
  file.close();
  const other = openWith(world, [2]);
  file.close();
  assertNames(file.path, 'MPI_ERR_FILE', () => file.read(new Int32Array(1)), /closed/);
  assertFails('MPI_ERR_FILE', () => file.getSize());
  assertHolds(closeAndRead(world, other), [2]);
});

test("a file's error handler sees its errors before they are thrown", (world) => {
  const file = openWith(world, [1], {});
  const seen = [];
  const handler = (error, subject) => seen.push([error.code, subject === file]);
  assert.equal(file.getErrhandler(), 'throw');
  file.setErrhandler(handler);
  assert.equal(file.getErrhandler(), handler);
  assertFails('MPI_ERR_READ_ONLY', () => file.write(Int32Array.of(1)));
  assertFails('MPI_ERR_IO', () => file.callErrhandler('MPI_ERR_IO', 'by hand.'), /by hand/);
  assert.deepEqual(seen, [
    ['MPI_ERR_READ_ONLY', true],
    ['MPI_ERR_IO', true],
  ]);
  file.close();
});

test('a hint that a library would divide by must be a positive number', (world) => {
  const file = openWith(world, [1]);
  const hints = [
    { cb_buffer_size: '0' },
    { cb_buffer_size: '16M' },
    { cb_buffer_size: '2147483648' },
    { cb_nodes: '0' },
    { ind_wr_buffer_size: '0' },
  ];
  for (const info of hints) {
    assertFails('MPI_ERR_INFO_VALUE', () => MpiFile.open(world, file.path, { info }));
    assertFails('MPI_ERR_INFO_VALUE', () => file.setView(0, BYTE, BYTE, { info }));
    assertFails('MPI_ERR_INFO_VALUE', () => file.setInfo(info));
  }
  file.setInfo(file.getInfo());
  file.close();
});
