import assert from 'node:assert/strict';
import { Comm, commSelf, Datatype, Group, init, INT32, Intracomm, Keyval, SUM } from 'node-mpi';

const world = init();
const module = { exports: {} };
process.dlopen(module, process.argv[2]);
const other = module.exports;

const half = world.split(world.rank % 2);
assert.equal(other.sumOfRanks(half.c2f()), half.allreduce(half.rank, SUM));

// A second handle to one of the binding's own keeps it alive.
const again = Comm.f2c(half.c2f());
half.free();
assert.equal(again.allreduce(1, SUM), world.rank % 2 === 0 ? 2 : 1);
again.free();

const theirs = other.reversed(world.c2f());
const borrowed = Comm.f2c(theirs);
assert.ok(borrowed instanceof Intracomm);
assert.deepEqual([...borrowed.allgather(Int32Array.of(world.rank))], [2, 1, 0]);
borrowed.free();
assert.equal(other.sumOfRanks(theirs), 3);
assert.equal(other.freeComm(theirs), 0);

const vector = other.everyOther(INT32.c2f());
const type = Datatype.f2c(vector);
assert.equal(other.freeType(vector), 0);
const picked = new Int32Array(2);
commSelf().sendrecv({ data: Int32Array.of(1, 2, 3), type }, 0, picked, 0);
assert.deepEqual([...picked], [1, 3]);
assert.equal(Datatype.f2c(INT32.c2f()), INT32);
type.free();

const group = world.group();
const copy = Group.f2c(group.c2f());
group.free();
assert.equal(other.groupSize(copy.c2f()), 3);
copy.free();

assert.throws(() => Comm.f2c(123_456), { code: 'MPI_ERR_COMM' });

commSelf().setAttr(
  Keyval.create({ delete: () => console.log(`ranks at the end: ${world.allreduce(1, SUM)}`) }),
  true,
);
