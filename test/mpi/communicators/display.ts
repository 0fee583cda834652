import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { Comm, Datatype, DOUBLE, INT32, RecordArray, SUM, Win } from 'node-mpi';
import { test } from '../../support/ranks.js';

test('an object prints in one line, and says when it cannot be used', { ranks: 1 }, (world) => {
  using grid = world.cartCreate([1, 1]);
  using group = world.group();
  using win = Win.allocate(world, Int32Array, 2);
  using Point = Datatype.record({ x: DOUBLE, id: INT32 });
  const { comm, request } = world.idup();
  const early = inspect(comm);
  request.wait();
  comm.free();
  const point = '{ x: 0, id: 0 }';
  assert.deepEqual(
    [
      early,
      ...[world, comm, grid, group, win, DOUBLE, Point, Point.array(1000), SUM].map((each) =>
        inspect(each),
      ),
    ],
    [
      'Intracomm <not ready>',
      'Intracomm { rank: 0, size: 1 }',
      'Intracomm <freed>',
      'CartComm { rank: 0, size: 1, dims: [ 1, 1 ], coords: [ 0, 0 ] }',
      'Group { rank: 0, size: 1 }',
      "Win { flavor: 'allocate', type: Datatype(INT32), byteLength: 8 }",
      'Datatype(DOUBLE)',
      'Datatype({ x, id }) { size: 12, extent: 16 }',
      `RecordArray(1000) [ ${point}, ${point}, ${point}, ... 997 more ]`,
      'Op(SUM)',
    ],
  );
  assert.equal(
    inspect(INT32.array([1, 2, 3, 4]), { maxArrayLength: null }),
    'RecordArray(4) [ 1, 2, 3, 4 ]',
  );
  for (const { prototype } of [Comm, RecordArray]) assert.match(inspect(prototype), /\{/);
});
