import assert from 'node:assert/strict';
import * as mpi from 'node-mpi';
import { assertFails } from '../../support/assertions.js';
import { test } from '../../support/ranks.js';
import { suffers } from '../../support/versions.js';

function assertSupport(lacking, calls) {
  for (const [name, call] of Object.entries(calls)) {
    assert.equal(mpi.supports(name), !lacking, name);
    if (!lacking) continue;
    const { message } = assertFails('MPI_ERR_UNSUPPORTED_OPERATION', call);
    assert.ok(message.includes(name) && message.includes(mpi.library().version), message);
  }
}

test('where processes cannot be connected, supports and each call say so', (world) => {
  assertSupport(suffers(mpi.library(), 'cannotConnect'), {
    MPI_Comm_spawn: () => world.spawn('node', [], 1),
    MPI_Comm_spawn_multiple: () => world.spawnMultiple([]),
    MPI_Open_port: () => mpi.openPort(),
    MPI_Close_port: () => mpi.closePort('port'),
    MPI_Comm_accept: () => world.accept('port'),
    MPI_Comm_connect: () => world.connect('port'),
    MPI_Comm_join: () => mpi.commJoin(0),
  });
});

test('where there are no sessions, supports and each call say so', () => {
  const none = mpi.GROUP_EMPTY;
  assertSupport(suffers(mpi.library(), 'noSessions'), {
    MPI_Session_init: () => mpi.Session.init(),
    MPI_Comm_create_from_group: () => mpi.commCreateFromGroup(none, 'tag'),
    MPI_Intercomm_create_from_groups: () => mpi.intercommCreateFromGroups(none, 0, none, 0, 'tag'),
  });
  assert.equal(mpi.supports('MPI_Session_set_errhandler'), !suffers(mpi.library(), 'noSessions'));
});

test('in a job without fault tolerance, supports and each call say so', (world) => {
  assertSupport(true, {
    MPIX_Comm_revoke: () => world.revoke(),
    MPIX_Comm_is_revoked: () => world.isRevoked(),
    MPIX_Comm_shrink: () => world.shrink(),
    MPIX_Comm_agree: () => world.agree(1),
    MPIX_Comm_iagree: () => world.iagree(1),
    MPIX_Comm_get_failed: () => world.getFailed(),
    MPIX_Comm_ack_failed: () => world.ackFailed(),
  });
});

test('before MPI 4.1 there are no buffers of a communicator, as supports says', (world) => {
  assertSupport(suffers(mpi.library(), 'noScopedBuffers'), {
    MPI_Comm_attach_buffer: () => world.attachBuffer('automatic'),
    MPI_Comm_detach_buffer: () => world.detachBuffer(),
    MPI_Comm_flush_buffer: () => world.flushBuffer(),
    MPI_Comm_iflush_buffer: () => world.iflushBuffer(),
    MPI_Buffer_iflush: () => mpi.bufferIflush(),
  });
});
