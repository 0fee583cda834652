import assert from 'node:assert/strict';
import {
  Datatype,
  DOUBLE,
  INT16,
  INT32,
  library,
  packExternal,
  packExternalSize,
  TWO_INT,
  unpackExternal,
  WCHAR,
} from 'node-mpi';
import { assertFails, assertHolds } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { suffers } from '../../support/versions.js';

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

test('a type that the library cannot convert to external32 is refused', () => {
  const data = Int32Array.of(1, 2);
  for (const type of [WCHAR, TWO_INT]) {
    const pack = () => packExternal({ data, type }, new Uint8Array(8));
    if (!suffers(library(), 'externalPairsAbort')) assert.equal(pack(), 8);
    else assertFails('MPI_ERR_UNSUPPORTED_OPERATION', pack);
  }
});
