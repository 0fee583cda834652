/** Adds `objects` to every communicator. */
import '../../mpi/awaiting/index.js';
import { Comm } from '../../mpi/communicators/comm.js';
import { Objects } from './objects.js';

export type { Combine } from './collectives.js';
export type { MessagesOptions, Objects } from './objects.js';
export type { Received } from './wire.js';

declare module '../../mpi/communicators/comm.js' {
  interface Comm {
    /** Sends and receives JavaScript values, with no sizes to agree on. */
    readonly objects: Objects;
  }
}

// Made on first use, and from then on a plain property of the communicator.
Object.defineProperty(Comm.prototype, 'objects', {
  configurable: true,
  get(this: Comm): Objects {
    const value = new Objects(this);
    Object.defineProperty(this, 'objects', { value });
    return value;
  },
});
