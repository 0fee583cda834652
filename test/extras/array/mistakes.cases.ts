import assert from 'node:assert/strict';
import { commSelf } from 'node-mpi';
import { DistArray } from 'node-mpi/array';
import { assertFails } from '../../support/assertions.js';
import { scratchPath, test } from '../../support/ranks.js';

test(
  'ranks that disagree all get an error, and can go on',
  { ranks: 3, erroneous: true },
  (world) => {
    const pick = (usual, odd) => (world.rank === 2 ? odd : usual);
    const create = (shape, options?, Kind = Float64Array) =>
      DistArray.create(world, Kind, shape, options);
    using u = create([4, 4]).fill(() => 1);
    using rows = create([4, 4], { dims: [0, 1] });
    using columns = create([4, 4], { dims: [1, 0] });
    const disagreements = [
      [() => create([4, pick(4, 5)]), /\[4, 4\].*rank 2 called create\(Float64Array, \[4, 5\]/],
      [() => create([4], {}, pick(Float64Array, Int32Array)), /Int32Array/],
      [() => create([4], { halo: pick(1, 2) }), /halo: \[2\]/],
      [() => create([4], { corners: pick(false, true) }), /corners: true/],
      [() => create([4], { periods: [pick(false, true)] }), /periods: \[true\]/],
      [() => create([4], { dims: [pick(0, 1)] }), /dims: \[1\]/],
      [() => u.copyTo(pick(rows, columns)), /dims \[1, 3\]/],
      [() => u.copyTo(rows, { axes: pick([0, 1], [1, 0]) }), /axes: \[1, 0\]/],
      [() => u.gather(pick(0, 1)), /gather\(0\).*gather\(1\)/],
      [() => u.scatter(new Float64Array(16), pick(0, 1)), /scatter\(whole, 1\)/],
      [() => u.sum({ exact: pick(false, true) }), /exact: true/],
      [() => u[pick('min', 'max')](), /min\(\).*max\(\)/],
      [() => u.save(scratchPath(pick('a.npy', 'b.npy'))), /a\.npy.*b\.npy/],
      [() => DistArray.load(world, pick('a.npy', 'b.npy')), /a\.npy.*b\.npy/],
    ];
    for (const [call, message] of disagreements) assertFails('MPI_ERR_NOT_SAME', call, message);
    assert.equal(u.sum(), 16);
  },
);

test("one rank's mistake is an error on all", { ranks: 3 }, (world) => {
  using u = DistArray.create(world, Float64Array, [4, 4]);
  const whole = world.rank === 1 ? new Float64Array(15) : null;
  const { message } = assertFails('MPI_ERR_COUNT', () => u.scatter(whole, 1), /15 elements.*16/);
  assert.equal(message.endsWith('(Found by rank 1.)'), world.rank !== 1);
  const allocate = (length) => new Float64Array(world.rank === 2 ? 1 : length);
  const create = () => DistArray.create(world, Float64Array, [9], { allocate });
  assertFails('MPI_ERR_BUFFER', create, /allocate\(3\) returned 1 elements/);
});

test('a wrong argument is named, and the stack begins at the call', { ranks: 2 }, (world) => {
  const create = (...args) => DistArray.create(world, Float64Array, ...args);
  using u = create([4, 6], { halo: 1 });
  using ints = DistArray.create(world, Int32Array, [4, 6]);
  using rows = create([4, 6], { dims: [0, 1] });
  using alone = DistArray.create(commSelf(), Float64Array, [4, 6]);
  const mistakes = [
    [() => new DistArray(world, Float64Array, [4]), 'TypeError', /use DistArray.create/],
    [() => DistArray.create(Float64Array, [4]), 'TypeError', /comm must be an Intracomm/],
    [() => DistArray.create(world, Array, [4]), 'TypeError', /type must be the class of a typed/],
    [() => create(4), 'TypeError', /shape must be an array/],
    [() => create([4, 1.5]), 'MPI_ERR_ARG', /shape\[1\] must be a whole number/],
    [() => create([2 ** 40, 2 ** 40]), 'MPI_ERR_NO_MEM', /can't allocate/],
    [() => create([4], { halo: -1 }), 'MPI_ERR_ARG', /halo must be/],
    [() => create([4], { halo: [1, 1] }), 'MPI_ERR_DIMS', /needs 1 entries/],
    [() => create([4], { periodic: [true] }), 'TypeError', /one of halo, corners, periods/],
    [() => create([4], { periods: [1] }), 'TypeError', /periods\[0\] must be true or false/],
    [() => create([4], { dims: [3] }), 'MPI_ERR_DIMS', /needs 3 ranks, but there are 2/],
    [() => u.index(0), 'MPI_ERR_DIMS', /each of the 2 axes/],
    [() => u.index(-2, 0), 'MPI_ERR_ARG', /no cell of this rank's block/],
    [() => u.index('1', 0), 'TypeError', /an index must be a number/],
    [() => u.fill(0), 'TypeError', /must be a function/],
    [() => u.fill(() => undefined), 'TypeError', /the value for \[0, \d\] must be a number/],
    [() => u.copyTo(u.data), 'TypeError', /other must be a DistArray/],
    [() => u.copyTo(ints), 'MPI_ERR_TYPE', /Float64Array, but the other of Int32Array/],
    [() => u.copyTo(alone), 'MPI_ERR_COMM', /same processes/],
    [() => u.copyTo(rows, { axes: [1, 0] }), 'MPI_ERR_DIMS', /\[4, 6\], but the copy has \[6, 4\]/],
    [() => u.copyTo(rows, { axes: [1, 1] }), 'MPI_ERR_ARG', /each of \[0, 1\] once/],
    [() => u.dot(rows), 'MPI_ERR_DIMS', /Use like\(\) and copyTo\(\)/],
    [() => u.gather(2), 'MPI_ERR_ROOT', /from 0 to 1/],
    [() => u.gather(), 'TypeError', /root must be a number/],
    [() => u.sum(true), 'TypeError', /options must be an object/],
    [() => u.save(''), 'MPI_ERR_BAD_FILE', /is no path/],
  ];
  for (const [call, kind, message] of mistakes) {
    assert.throws(call, (error) => {
      assert.equal(error.code ?? error.name, kind, error.stack);
      assert.match(error.message, /^DistArray\.\w+ on rank \d: /);
      assert.match(error.message, message);
      assert.doesNotMatch(error.stack.split('\n')[1], /dist\/lib/);
      return true;
    });
  }
});

test('an array in an exchange, freed or without its memory is refused', { ranks: 2 }, (world) => {
  const u = DistArray.create(world, Float64Array, [4], { halo: 1 });
  using v = u.like().fill((i) => i);
  u.iexchange();
  for (const call of [() => u.exchange(), () => u.fill(() => 1), () => v.copyTo(u)]) {
    assertFails('MPI_ERR_REQUEST', call, /in an iexchange\(\)/);
  }
  u.free();
  u.free();
  for (const call of [() => u.exchange(), () => u.sum(), () => v.copyTo(u), () => v.dot(u)]) {
    assertFails('MPI_ERR_BUFFER', call, /has been freed/);
  }
  assert.equal(v.sum(), 6);
  assert.throws(() => (v.data = u.data), TypeError);
  structuredClone(v.data.buffer, { transfer: [v.data.buffer] });
  assertFails('MPI_ERR_BUFFER', () => v.sum(), /has lost its memory/);
});

test('freed arrays give their communicators back', { ranks: 2 }, (world) => {
  // MPICH has 2048.
  for (let made = 0; made < 2100; made++) DistArray.create(world, Uint8Array, []).free();
  using u = DistArray.create(world, Uint8Array, []).fill(() => 7);
  assert.equal(u.sum(), 7);
});
