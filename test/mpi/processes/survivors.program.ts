// Rank 1 of 3 is killed, and the other two go on without it.
import assert from 'node:assert/strict';
import { init, SUM, supports } from 'node-mpi';
import { assertFails } from '../../support/assertions.js';

const world = init();
assert.ok(supports('MPIX_Comm_shrink') && supports('MPI_Comm_shrink'));
const flag = [0b0111, 0b1101, 0b1111][world.rank];

assert.equal(world.agree(flag), 0b0101);
const { result, request } = world.iagree(flag);
await request;
assert.equal(result[0], 0b0101);

const comm = world.dup();
assert.equal(comm.getFailed().size, 0);
comm.agree(1);
if (comm.rank === 1) process.kill(process.pid, 'SIGKILL');

assertFails('MPI_ERR_PROC_FAILED', () => comm.recv(new Uint8Array(1), 1));
assert.deepEqual(comm.getFailed().translateRanks([0], comm.group()), [1]);
assertFails('MPI_ERR_PROC_FAILED', () => comm.agree(flag));
assert.equal(comm.ackFailed(0), 0);
assert.equal(comm.ackFailed(), 1);
assert.equal(comm.isRevoked(), false);
assert.equal(comm.agree(flag), 0b0111);

if (comm.rank === 0) comm.revoke();
else assertFails('MPI_ERR_REVOKED', () => comm.recv(new Uint8Array(1), 0));
assert.equal(comm.isRevoked(), true);

const living = comm.shrink();
const sum = living.allreduce(world.rank, SUM);
if (living.rank === 0) console.log(`${living.size} ranks are left, with a sum of ${sum}`);
