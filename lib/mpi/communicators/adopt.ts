/** Gives a native communicator the class that fits it. */
import { native } from '../../core/addon.js';
import { CartComm } from '../topologies/cart.js';
import { DistGraphComm, GraphComm } from '../topologies/graphs.js';
import type { Comm, Shape } from './comm.js';
import { Intercomm } from './intercomm.js';
import { Intracomm } from './intracomm.js';

declare module '../../core/addon.js' {
  interface Addon {
    commShape(comm: number): [number, number, number, boolean, number, number, number];
  }
}

const TOPOLOGIES = [null, 'cart', 'graph', 'distGraph'] as const;
const CLASSES = { cart: CartComm, graph: GraphComm, distGraph: DistGraphComm };

/** The new communicator has its parent's error handler. */
export function adoptComm<C extends Comm>(id: number, parent: Comm | null): C;
export function adoptComm<C extends Comm>(id: number | null, parent: Comm | null): C | null;
export function adoptComm(id: number | null, parent: Comm | null): Comm | null {
  if (id === null) return null;
  const [rank, size, peers, inter, kind, indegree, outdegree] = native.commShape(id);
  const topology = TOPOLOGIES[kind];
  const tagUpperBound = parent?.shape.tagUpperBound ?? native.tagUpperBound();
  const shape: Shape = { rank, size, peers, inter, topology, indegree, outdegree, tagUpperBound };
  const comm = new (inter ? Intercomm : topology ? CLASSES[topology] : Intracomm)(id, shape);
  comm.handler = parent?.handler ?? 'throw';
  return comm;
}
