/** Making a communicator of a socket. */
import { native } from '../../core/addon.js';
import { checkInteger, NATURAL_INT } from '../../core/arguments.js';
import { enter, fail, failType } from '../../errors/errors.js';
import { isSocket } from '../../loader/files.js';
import { requireFunction } from '../../vendors/functions.js';
import { adoptComm } from '../communicators/adopt.js';
import type { Intercomm } from '../communicators/intercomm.js';
import { progress } from '../requests/progress.js';

declare module '../../core/addon.js' {
  interface Addon {
    commJoin(descriptor: number): number | null;
  }
}

/** A connected `net.Socket`. */
export interface JoinSocket {
  readonly connecting: boolean;
  readonly readableLength: number;
  readonly writableLength: number;
}

function descriptorOf(socket: JoinSocket | number): number {
  if (typeof socket === 'number') return checkInteger(socket, 'socket', NATURAL_INT);
  if (!(socket instanceof process.getBuiltinModule('node:net').Socket)) {
    failType('socket', 'a net.Socket or a descriptor', socket);
  }
  // Node has no public way to a socket's descriptor.
  const handle = (socket as { _handle?: { fd: number; reading?: boolean } | null })._handle;
  if (!handle || socket.connecting) fail('MPI_ERR_ARG', 'the socket is not connected.');
  if (handle.reading === true || socket.readableLength + socket.writableLength > 0) {
    fail(
      'MPI_ERR_ARG',
      "Node is using the socket, and could take MPI's bytes from it. Use pauseOnConnect on the " +
        'server, and call pause() on the client before it connects.',
    );
  }
  return handle.fd;
}

/**
 * A communicator between this process and the one that calls this on the socket's other end. The
 * socket serves only to meet, and is left as it was. `MPI_Comm_join`
 */
export function commJoin(socket: JoinSocket | number): Intercomm {
  progress.beforeBlocking?.(null);
  enter('commJoin');
  requireFunction('MPI_Comm_join');
  const descriptor = descriptorOf(socket);
  if (!isSocket(descriptor)) fail('MPI_ERR_ARG', `descriptor ${descriptor} is not a socket.`);
  return (
    adoptComm<Intercomm>(native.commJoin(descriptor), null) ??
    fail('MPI_ERR_OTHER', 'the library has no way to reach the process at the other end.')
  );
}
