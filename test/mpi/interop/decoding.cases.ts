import assert from 'node:assert/strict';
import * as mpi from 'node-mpi';
import {
  Datatype,
  DOUBLE,
  INT16,
  INT32,
  packExternal,
  packExternalSize,
  TWO_INT,
  unpackExternal,
  WCHAR,
} from 'node-mpi';
import { assertFails, assertHolds } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';

const subarray = { sizes: [4, 5], subsizes: [2, 3], starts: [1, 2], order: 'fortran' };
const darray = {
  size: 4,
  rank: 1,
  gsizes: [6, 8, 2],
  distribs: ['block', 'cyclic', 'none'],
  dargs: [null, 2, null],
  psizes: [2, 2, 1],
  order: 'c',
};
const CONSTRUCTIONS = {
  dup: {},
  contiguous: { count: 3 },
  vector: { count: 3, blocklength: 2, stride: 5 },
  hvector: { count: 3, blocklength: 2, stride: 40 },
  indexed: { blocklengths: [1, 2], displacements: [4, 0] },
  hindexed: { blocklengths: [1, 2], displacements: [32, 0] },
  indexedBlock: { blocklength: 2, displacements: [6, 0, 3] },
  hindexedBlock: { blocklength: 2, displacements: [48, 0, 24] },
  resized: { lb: -8, extent: 24 },
  subarray: { options: subarray },
  darray: { options: darray },
};

test('a type decodes to the constructor and arguments that made it', () => {
  assert.deepEqual(DOUBLE.getContents(), { combiner: 'named' });
  for (const [combiner, args] of Object.entries(CONSTRUCTIONS)) {
    using type = DOUBLE[combiner](...Object.values(args));
    assert.equal(type.getEnvelope(), combiner);
    const { type: old, ...contents } = type.getContents();
    assert.equal(old, DOUBLE);
    assert.deepEqual(contents, { combiner, ...args });
  }
});

test('the parts of a decoded struct are types of their own', () => {
  const pair = INT16.contiguous(2);
  const struct = Datatype.struct([1, 3], [0, 8], [INT32, pair]);
  const { types, ...rest } = struct.getContents();
  pair.free();
  struct.free();
  assert.deepEqual(rest, { combiner: 'struct', blocklengths: [1, 3], displacements: [0, 8] });
  assert.equal(types[0], INT32);
  assert.equal(types[1].size, 4);
  assert.equal(types[1].getContents().type, INT16);
  types[1].free();
});

test('external32 is big-endian, and unpacks to the same numbers', () => {
  const out = Buffer.alloc(16, 0xee);
  assert.equal(packExternalSize(3, INT32), 12);
  const middle = packExternal(Int32Array.of(0x01020304), out, 1);
  assert.equal(packExternal(Float64Array.of(1.5), out, middle), 13);
  assert.equal(out.toString('hex'), 'ee010203043ff8000000000000eeeeee');
  const double = new Float64Array(1);
  assert.equal(unpackExternal(out, 5, double), 13);
  assertHolds(double, [1.5]);
  assertFails('MPI_ERR_TRUNCATE', () => packExternal(double, out, 9));
  assertFails('MPI_ERR_TRUNCATE', () => unpackExternal(out, 9, double));
});

test("each type has the standard's size and form in external32", () => {
  using Mixed = Datatype.record({ a: mpi.LONG, b: mpi.SHORT_INT });
  const cases = [
    [mpi.LONG, [5n, -2n], '00000005fffffffe'],
    [mpi.UNSIGNED_LONG, [0xffffffffn], 'ffffffff'],
    [mpi.INT64, [-2n], 'fffffffffffffffe'],
    [mpi.AINT, [1n], '0000000000000001'],
    [mpi.BOOL, [true, false], '0100'],
    [WCHAR, [0xe9, 0xfffd], '00e9fffd'],
    [TWO_INT, [{ value: 1, index: 2 }], '0000000100000002'],
    [mpi.LONG_INT, [{ value: -1n, index: 2 }], 'ffffffff00000002'],
    [mpi.DOUBLE_INT, [{ value: 1.5, index: 2 }], '3ff800000000000000000002'],
    [mpi.FLOAT_COMPLEX, [{ re: 1, im: -2 }], '3f800000c0000000'],
    [Mixed, [{ a: 7n, b: { value: 8, index: 9 } }], '00000007000800000009'],
  ];
  for (const [type, items, hex] of cases) {
    const end = 1 + hex.length / 2;
    const out = Buffer.alloc(end + 1, 0xee);
    assert.equal(packExternalSize(items.length, type), end - 1);
    assert.equal(packExternal(type.array(items), out, 1), end);
    assert.equal(out.toString('hex'), `ee${hex}ee`);
    const back = type.array(items.length);
    assert.equal(unpackExternal(out, 1, back), end);
    assert.deepEqual([...back], items);
  }
});

test('a long double is a quadruple in external32', () => {
  const oneAndAHalf = Buffer.from('3fff8'.padEnd(32, '0'), 'hex');
  const [item, sum] = [0, 1].map(() => ({ data: new Uint8Array(16), type: mpi.LONG_DOUBLE }));
  unpackExternal(oneAndAHalf, 0, item);
  unpackExternal(oneAndAHalf, 0, sum);
  mpi.reduceLocal(item, sum, mpi.SUM);
  const out = Buffer.alloc(16);
  packExternal(sum, out);
  assert.equal(out.toString('hex'), '40008'.padEnd(32, '0'));
});

test('a number that does not fit in external32 is refused, and nothing is written', () => {
  const out = new Uint8Array(8);
  const longs = mpi.LONG.array([1n, 2n ** 31n]);
  assertFails('MPI_ERR_CONVERSION', () => packExternal(longs, out), /INT64/);
  assertHolds(out, new Uint8Array(8));
});
