/** Adds `objects` to every communicator, and `print` to those of one group. */
import '../../mpi/awaiting/index.js';
import { Comm } from '../../mpi/communicators/comm.js';
import { markAsHandle } from './codec/handles.js';
import { Objects } from './objects.js';
import './print.js';

export { registerClass, type ClassOptions } from './codec/classes.js';
export type { Combine } from './collectives.js';
export type { MessagesOptions, Objects } from './objects.js';
export type { CopyOptions, Received } from './wire.js';

declare module '../../mpi/communicators/comm.js' {
  interface Comm {
    /** Sends and receives JavaScript values, with no sizes to agree on. */
    readonly objects: Objects;
  }
}

declare module '../../mpi/topologies/topology.js' {
  interface TopologyComm {
    /** Sends and receives JavaScript values, also among neighbors. */
    readonly objects: Objects<TopologyComm>;
  }
}

markAsHandle(Objects);

// Made on first use, and from then on a plain property of the communicator.
Object.defineProperty(Comm.prototype, 'objects', {
  configurable: true,
  get(this: Comm): Objects {
    const value = new Objects(this);
    Object.defineProperty(this, 'objects', { value });
    return value;
  },
});
