// Rank 2 dies while rank 0 has receives from any source pending. Each way of waiting tells of it,
// and the messages that rank 1 sends afterwards still arrive.
import assert from 'node:assert/strict';
import { ANY_SOURCE, init, waitall, waitany, waitsome } from 'node-mpi';
import { assertFails, range } from '../../support/assertions.js';
import { blank, ints, poll } from '../../support/patterns.js';

const PENDING = 'MPI_ERR_PROC_FAILED_PENDING';
const world = init();
world.barrier();
if (world.rank === 2) process.kill(process.pid, 'SIGKILL');

if (world.rank === 1) {
  world.recv(blank(1), 0);
  for (const tag of range(6)) world.send(ints(tag), 0, tag);
} else {
  const inbox = blank(7);
  const requests = range(7, (tag) => world.irecv(inbox.subarray(tag, tag + 1), ANY_SOURCE, tag));
  assertFails(PENDING, () => requests[0].wait());
  assertFails(PENDING, () => poll(() => requests[1].test()));
  assertFails(PENDING, () => waitany(requests.slice(0, 3)));
  for (const wait of [waitall, waitsome]) {
    const { statuses } = assertFails('MPI_ERR_IN_STATUS', () => wait(requests.slice(3, 5)));
    assert.equal(statuses?.[0].error?.code, PENDING);
  }
  await assert.rejects(requests[5].done(), { code: PENDING });

  world.ackFailed();
  requests[6].cancel();
  world.send(ints(0), 1);
  for (const [tag, request] of requests.entries()) {
    const status = await request;
    assert.equal(tag < 6 ? status.tag : status.cancelled, tag < 6 ? tag : true);
  }
  console.log(`received ${inbox.join()}`);
}
