import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { DistArray } from 'node-mpi/array';
import { assertFails } from '../../support/assertions.js';
import { runNumpy } from '../../support/numpy.js';
import { scratchPath, skip, test } from '../../support/ranks.js';
import { arrays, assertBlock, create, fitted, onEverySize, wholeOf } from './model.js';

test('save writes the cells in row-major order, and load reads them in any layout', (world) => {
  onEverySize(world, arrays, world.size > 3 ? 2 : 8, (comm, example, part) => {
    const { u, whole } = create(comm, example);
    const path = scratchPath(`${part}.npy`);
    u.save(path);
    const bytes = fs.readFileSync(path);
    assert.deepEqual(bytes.subarray(10 + bytes.readUInt16LE(8)), Buffer.from(whole.buffer));
    using v = DistArray.load(comm, path, fitted(example.otherLayout, comm.size));
    assert.equal(v.data.constructor.name, example.kind.replace('Clamped', ''));
    assert.deepEqual(v.globalShape, example.shape);
    assertBlock(v, whole);
    u.free();
  });
});

test('blocks of several slabs are saved and loaded', { ranks: 2 }, (world) => {
  const path = pathToFileURL(scratchPath('slabs.npy'));
  for (const shape of [
    [3, 2 ** 21 + 3],
    [2049, 1025],
  ]) {
    const whole = wholeOf(Uint8Array, shape);
    using u = DistArray.create(world, Uint8Array, shape, { halo: 1, dims: [1, 0] });
    u.scatter(whole, 0).save(path);
    assert(fs.readFileSync(path).subarray(128).equals(whole));
    using v = DistArray.load(world, path, { dims: [0, 1] });
    assert(Buffer.from(whole).equals(v.gather(1) ?? whole));
  }
});

function onFirst(world, step: () => void): void {
  world.barrier();
  if (world.rank === 0) step();
  world.barrier();
}

test('save replaces a file at once, through a link, with its mode', { maxRanks: 3 }, (world) => {
  const [path, link] = [scratchPath('kept.npy'), scratchPath('link.npy')];
  onFirst(world, () => {
    fs.writeFileSync(path, 'before', { mode: 0o600 });
    fs.writeFileSync(`${path}.partial`, Buffer.alloc(1000));
    fs.symlinkSync(path, link);
  });
  const reader = fs.openSync(path, 'r');
  using u = DistArray.create(world, Int16Array, [5]);
  u.save(link);
  assert.equal(fs.readFileSync(reader, 'utf8'), 'before');
  fs.closeSync(reader);
  const { size, mode } = fs.statSync(path);
  assert.deepEqual([size, mode & 0o777], [138, 0o600]);
  assert(fs.lstatSync(link).isSymbolicLink() && !fs.existsSync(`${path}.partial`));
});

test('a path that cannot be written is an error on every rank', { maxRanks: 3 }, (world) => {
  using u = DistArray.create(world, Int16Array, [5]);
  const missing = scratchPath('missing/u.npy');
  assertFails('MPI_ERR_NO_SUCH_FILE', () => u.save(missing), /write '.*missing\/u.npy': no such/);
  assertFails('MPI_ERR_BAD_FILE', () => u.save(scratchPath('.')), /is a folder/);

  assert.equal(u.sum(), 0);
});

test(
  'a damaged file is an error on every rank, with its name and the cause',
  { ranks: 3 },
  (world) => {
    const path = scratchPath('damaged.npy');
    using u = DistArray.create(world, Float64Array, [4, 3]);
    u.save(path);
    const good = fs.readFileSync(path);
    const edited = (from, to) => Buffer.from(good.toString('latin1').replace(from, to), 'latin1');
    const damages = [
      [good.subarray(0, 0), /is empty/],
      [good.subarray(0, 4), /is truncated: it has 4 bytes/],
      [good.subarray(0, 100), /is truncated: it has 100 bytes, but its header needs 128/],
      [good.subarray(0, -1), /is truncated: it has 223 bytes, but its array of \[4, 3\] needs 224/],
      [Buffer.concat([good, Buffer.alloc(8)]), /is too long/],
      ['1,2,3\n', /is not a \.npy file/],
      [edited('\x01', '\x04'), /version 4\.0/],
      [edited('False', 'Maybe'), /damaged header/],
      [edited('(4, 3)', '(4,-3)'), /damaged header/],
      [edited(/\(4, 3\), \} {14}/, '(99999999, 99999999), }'), /is truncated/],
    ];
    for (const [bytes, cause] of damages) {
      onFirst(world, () => fs.writeFileSync(path, bytes));
      const { message } = assertFails('MPI_ERR_BAD_FILE', () => DistArray.load(world, path), cause);
      assert(message.startsWith(`DistArray.load on rank ${world.rank}: '${path}' `), message);
    }
    assertFails('MPI_ERR_BAD_FILE', () => DistArray.load(world, scratchPath('.')), /is a folder/);
    assertFails('MPI_ERR_NO_SUCH_FILE', () => DistArray.load(world, `${path}x`), /damaged\.npyx/);
  },
);

/** What numpy-files.py wrote. Each array of numbers counts from 1, in row-major order. */
const NUMPY_FILES = JSON.parse(
  fs.readFileSync(new URL('numpy-files.json', import.meta.url), 'utf8'),
);

function fromNumpy(world, base64: string): string {
  const path = scratchPath('numpy.npy');
  onFirst(world, () => fs.writeFileSync(path, Buffer.from(base64, 'base64')));
  return path;
}

test('load reads what NumPy wrote, and save writes the same bytes', { ranks: 3 }, (world) => {
  for (const [name, { kind, shape, isPlain, bytes }] of Object.entries(NUMPY_FILES.readable)) {
    const path = fromNumpy(world, bytes);
    if (globalThis[kind] === undefined) {
      assertFails('MPI_ERR_BAD_FILE', () => DistArray.load(world, path), /no Float16Array/);
      continue;
    }
    using u = DistArray.load(world, path, { halo: 1 });
    assert.deepEqual([u.data.constructor.name, u.globalShape], [kind, shape]);
    assertBlock(u, wholeOf(globalThis[kind], shape));
    if (!isPlain) continue;
    u.save(path);
    assert.equal(fs.readFileSync(path, 'base64'), bytes, name);
  }
});

test('load refuses what no typed array holds', { ranks: 3 }, (world) => {
  for (const [cause, bytes] of Object.entries(NUMPY_FILES.refused)) {
    const path = fromNumpy(world, bytes);
    assertFails('MPI_ERR_BAD_FILE', () => DistArray.load(world, path), RegExp(`npy' .*${cause}`));
  }
});

test('NumPy reads what save wrote', { ranks: 3 }, (world) => {
  using u = DistArray.create(world, Float32Array, [5, 4, 3], { halo: 2 });
  const path = scratchPath('for-numpy.npy');
  u.fill((i, j, k) => 100 * i + 10 * j + k).save(path);
  const script = 'a = np.load(sys.argv[1]); print(a.dtype, a.shape, a[4, 2, 1], a.sum())';
  const output = world.objects.bcast(world.rank === 0 ? runNumpy(script, path) : null, 0);
  if (output === null) skip('there is no Python with NumPy');
  assert.equal(output, 'float32 (5, 4, 3) 421.0 12960.0\n');
});
