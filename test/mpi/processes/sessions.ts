import assert from 'node:assert/strict';
import { commCreateFromGroup, intercommCreateFromGroups, Session, SUM } from 'node-mpi';
import { assertFails, assertHas } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { librariesWith } from '../../support/versions.js';

const options = { skip: librariesWith('noSessions') };

test('a session lists the world and the process itself, with their sizes', options, (world) => {
  using session = Session.init({ info: { thread_level: 'MPI_THREAD_FUNNELED' } });
  const psets = session.psets();
  assert.ok(psets.includes('mpi://WORLD') && psets.includes('mpi://SELF'), psets.join());
  assert.equal(session.getPsetInfo('mpi://WORLD').mpi_size, `${world.size}`);
  assert.equal(session.getPsetInfo('mpi://SELF').mpi_size, '1');
  assert.match(session.getInfo().thread_level, /^MPI_THREAD_/);
  using self = session.groupFromPset('mpi://SELF');
  assertHas(self, { size: 1, rank: 0 });
  assertFails('MPI_ERR_ARG', () => session.groupFromPset('mpi://NONE'), /mpi:\/\/WORLD/);
});

test('a communicator is made of a part of a process set by its members', options, (world) => {
  using session = Session.init();
  using all = session.groupFromPset('mpi://WORLD');
  assertHas(all, { size: world.size, rank: world.rank });
  using part = all.incl([2, 0]);
  using comm = commCreateFromGroup(part, 'org.example.part');
  if (world.rank === 1) assert.equal(comm, null);
  else assert.deepEqual([comm.rank, comm.allreduce(world.rank, SUM)], [part.rank, 2]);
  assertFails('MPI_ERR_ARG', () => commCreateFromGroup(part, 'x'.repeat(256)), /tag/);
});

test('an intercommunicator is made of two disjoint groups', options, (world) => {
  using session = Session.init();
  using all = session.groupFromPset('mpi://WORLD');
  using first = all.incl([0]);
  using rest = all.excl([0]);
  const [local, remote] = world.rank === 0 ? [first, rest] : [rest, first];
  assertFails('MPI_ERR_GROUP', () => intercommCreateFromGroups(local, 0, all, 0, 't'), /common/);
  assertFails('MPI_ERR_GROUP', () => intercommCreateFromGroups(remote, 0, local, 0, 't'), /member/);
  assertFails('MPI_ERR_RANK', () => intercommCreateFromGroups(local, 0, remote, 2, 't'));
  using link = intercommCreateFromGroups(local, 0, remote, 0, 'org.example.link');
  assert.equal(link.allreduce(world.rank + 1, SUM), world.rank === 0 ? 5 : 1);
});

test('what was made from a session outlives it, and need not be freed', options, (world) => {
  const session = Session.init();
  const all = session.groupFromPset('mpi://WORLD');
  const comm = commCreateFromGroup(all, 'org.example.kept');
  session.free();
  assertFails('MPI_ERR_SESSION', () => session.psets(), /freed/);
  assert.equal(comm.dup().allreduce(1, SUM), world.size);
  assert.equal(all.excl([0]).size, world.size - 1);
});

test("a session's error handler sees its errors", options, () => {
  using session = Session.init();
  const seen = [];
  const handler = (error, subject) => seen.push([error.code, subject === session]);
  assert.equal(session.getErrhandler(), 'throw');
  session.setErrhandler(handler);
  assert.equal(session.getErrhandler(), handler);
  assertFails('MPI_ERR_ARG', () => session.getPsetInfo('none'));
  assertFails('MPI_ERR_OTHER', () => session.callErrhandler('MPI_ERR_OTHER', 'mine.'), /mine/);
  assert.deepEqual(seen, [
    ['MPI_ERR_ARG', true],
    ['MPI_ERR_OTHER', true],
  ]);
});
