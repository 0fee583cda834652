/** Connecting to processes that were started separately, and parting from them. */
import { native } from '../../core/addon.js';
import { addMethods } from '../../core/mixin.js';
import { describe, enter, fail } from '../../errors/errors.js';
import { requireFunction } from '../../vendors/functions.js';
import { portNames, ROOM_HINT } from '../../vendors/port-names.js';
import { openBlocking } from '../collectives/common.js';
import { adoptComm } from '../communicators/adopt.js';
import { Comm, SELF_ID } from '../communicators/comm.js';
import { hintsOf, type InfoOptions } from '../communicators/constructors.js';
import type { Intercomm } from '../communicators/intercomm.js';
import { Intracomm } from '../communicators/intracomm.js';
import { checkRoot } from '../communicators/ranks.js';
import { Completion } from '../requests/batch.js';
import { advanceOne, pendingRequests } from '../requests/pending.js';
import { persistentRequestsOn } from '../requests/persistent.js';
import { checkName } from './text.js';

declare module '../../core/addon.js' {
  interface Addon {
    openPort(info: string[]): string;
    closePort(port: string): void;
    commAccept(comm: number, port: string, info: string[], root: number): number;
    commConnect(comm: number, port: string, info: string[], root: number): number;
    commDisconnect(comm: number): void;
  }
}

const openPorts = new Set<string>();

/** What a name can be before the library parses it, which none of them does with care. */
export function checkPort(port: unknown): string {
  const { form, longest } = portNames();
  const name = checkName(port, 'port', 'MPI_ERR_PORT', longest);
  if (form.test(name)) return name;
  return fail('MPI_ERR_PORT', `port is ${describe(name)}, which is no result of openPort().`);
}

/** Libraries don't check this: they wait for ever, or close someone else's. */
function checkOwnPort(port: unknown): string {
  const name = checkPort(port);
  if (!openPorts.has(name)) fail('MPI_ERR_PORT', 'the port is not one that this process has open.');
  return name;
}

/** Opens a port for `accept`, and returns the name by which others `connect`. `MPI_Open_port` */
export function openPort(options: InfoOptions = {}): string {
  enter('openPort');
  requireFunction('MPI_Open_port');
  const port = native.openPort([...hintsOf(options), ...ROOM_HINT]);
  openPorts.add(port);
  return port;
}

/** `MPI_Close_port` */
export function closePort(port: string): void {
  enter('closePort');
  requireFunction('MPI_Close_port');
  native.closePort(checkOwnPort(port));
  openPorts.delete(port);
}

class Connecting {
  /** Waits for a `connect` to `port`, which the root opened and only it need pass. `MPI_Comm_accept` */
  accept(this: Intracomm, port: string | null, root = 0, options: InfoOptions = {}): Intercomm {
    openBlocking(this, 'accept');
    requireFunction('MPI_Comm_accept');
    const name = checkRoot(this, root) === this.shape.rank ? checkOwnPort(port) : '';
    return adoptComm<Intercomm>(native.commAccept(this.id, name, hintsOf(options), root), this);
  }

  /** Meets the processes that `accept` at `port`, which only the root need pass. `MPI_Comm_connect` */
  connect(this: Intracomm, port: string | null, root = 0, options: InfoOptions = {}): Intercomm {
    openBlocking(this, 'connect');
    requireFunction('MPI_Comm_connect');
    const name = checkRoot(this, root) === this.shape.rank ? checkPort(port) : '';
    return adoptComm<Intercomm>(native.commConnect(this.id, name, hintsOf(options), root), this);
  }
}

class Disconnecting {
  /**
   * Waits for the communicator's pending requests, then frees it. Unlike `free`, this lets the two sides
   * finalize, or fail, apart from each other. `MPI_Comm_disconnect`
   */
  disconnect(this: Comm): void {
    openBlocking(this, 'disconnect');
    if (this.id <= SELF_ID) fail('MPI_ERR_COMM', 'a predefined communicator cannot be freed.');
    // Its attributes' callbacks may still use it, and may free what was made on it.
    this.prepareToFree();
    this.open('disconnect');
    if (persistentRequestsOn(this) > 0) {
      fail('MPI_ERR_COMM', 'the communicator still has persistent requests. Free them first.');
    }
    // The library would wait for ever for a request that is done but has not been waited for.
    for (const request of pendingRequests().filter(({ subject }) => subject === this)) {
      while (!request.finished) advanceOne(Completion.WaitAll, request);
    }
    this.open('disconnect');
    native.commDisconnect(this.id);
    this.free();
  }
}

declare module '../communicators/intracomm.js' {
  interface Intracomm extends Connecting {}
}
declare module '../communicators/comm.js' {
  interface Comm extends Disconnecting {}
}

addMethods(Intracomm, Connecting);
addMethods(Comm, Disconnecting);
