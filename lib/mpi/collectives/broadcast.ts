/** Barrier and broadcast. */
import { native } from '../../core/addon.js';
import { NOTHING, RECV } from '../../core/buffers/side.js';
import { stage } from '../../core/buffers/stage.js';
import type { RecvBuffer, View } from '../../core/buffers/types.js';
import { INT_MAX, PROC_NULL } from '../../core/constants.js';
import { Form } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { outOfLine } from '../../core/out-of-line.js';
import { fail, failSurplus, failType } from '../../errors/errors.js';
import { hasFault } from '../../vendors/index.js';
import { identifyLibrary } from '../../vendors/library.js';
import { Comm } from '../communicators/comm.js';
import { isRoot } from '../communicators/ranks.js';
import { aim, type Launched } from '../requests/forms.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import { aimRoot, BYSTANDER, done, openBlocking, openNonblocking } from './common.js';
import { movedCellFor, type Reduced, type Scalar } from './scalars.js';

declare module '../../core/addon.js' {
  interface Addon {
    barrier(): void;
    bcast(unused: null, data: View): void;
  }
}

function barrier<F extends Form>(comm: Comm, form: F): Launched<F> {
  aim(comm.id, form, NOTHING);
  native.barrier();
  return done(form, NOTHING, NOTHING);
}

/** The library would fail on the receivers alone. */
function checkLargeNonblocking(): void {
  if (!hasFault('largeNonblockingBcast')) return;
  const { title } = identifyLibrary();
  fail(
    'MPI_ERR_UNSUPPORTED_OPERATION',
    `${title} cannot do this with 2 GiB or more. Use the blocking bcast.`,
  );
}

function bcast<F extends Form>(comm: Comm, form: F, buffer: unknown, root: number): Launched<F> {
  const idle = aimRoot(comm, root) === PROC_NULL;
  const data = stage(RECV, idle ? (buffer ?? BYSTANDER) : buffer, 'the buffer');
  if (form !== Form.Blocking && RECV.bytes > INT_MAX) checkLargeNonblocking();
  aim(comm.id, form, data);
  native.bcast(null, data);
  return done(form, NOTHING, data);
}

/** The blocking form, for anything but a typed array. */
const bcastOther = outOfLine((comm: Comm, buffer: unknown, root: number): unknown => {
  const receives = aimRoot(comm, root) >= 0 && !isRoot(comm, root);
  if (receives && (buffer === null || buffer === undefined)) {
    const hint =
      'Every rank passes one: for a number, any number. comm.objects sends any other value.';
    failType('the buffer', "a buffer or a scalar like the root's", buffer, hint);
  }
  const cell = movedCellFor(buffer);
  if (cell === null) {
    bcast(comm, Form.Blocking, buffer, root);
    return buffer;
  }
  bcast(comm, Form.Blocking, receives ? cell.recv : cell.send, root);
  return receives ? cell.take() : buffer;
});

class Broadcasts {
  /** Returns when every rank has called it. `MPI_Barrier` */
  barrier(this: Comm): void {
    openBlocking(this, 'barrier');
    barrier(this, Form.Blocking);
  }

  /** Starts a `barrier`. `MPI_Ibarrier` */
  ibarrier(this: Comm): Request {
    openNonblocking(this, 'ibarrier');
    return barrier(this, Form.Nonblocking);
  }

  /** Sets up a `barrier` to be started many times. `MPI_Barrier_init` */
  barrierInit(this: Comm): PersistentRequest {
    openBlocking(this, 'barrierInit');
    return barrier(this, Form.Persistent);
  }

  /**
   * Copies the root's buffer to every other rank's, and returns it. Given a scalar, of one type on
   * all ranks, it returns the root's. `MPI_Bcast`
   */
  bcast<B extends RecvBuffer | null>(this: Comm, buffer: B, root: number): B;
  bcast<S extends Scalar>(this: Comm, value: S, root: number): Reduced<S>;
  bcast(this: Comm, buffer: unknown, root: number): unknown {
    openBlocking(this, 'bcast');
    // In C's order of arguments, the count would be taken for the root.
    if (arguments.length > 2) failSurplus(arguments.length);
    if (!ArrayBuffer.isView(buffer)) return bcastOther(this, buffer, root);
    bcast(this, Form.Blocking, buffer, root);
    return buffer;
  }

  /** Starts a `bcast`. `MPI_Ibcast` */
  ibcast(this: Comm, buffer: RecvBuffer | null, root: number): Request {
    openNonblocking(this, 'ibcast');
    return bcast(this, Form.Nonblocking, buffer, root);
  }

  /** Sets up a `bcast` to be started many times. `MPI_Bcast_init` */
  bcastInit(this: Comm, buffer: RecvBuffer | null, root: number): PersistentRequest {
    openBlocking(this, 'bcastInit');
    return bcast(this, Form.Persistent, buffer, root);
  }
}

declare module '../communicators/comm.js' {
  interface Comm extends Broadcasts {}
}

addMethods(Comm, Broadcasts);
