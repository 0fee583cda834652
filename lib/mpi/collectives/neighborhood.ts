/** Collectives among each rank's neighbors. Blocks are in the order of the neighbors. */
import { native } from '../../core/addon.js';
import type { Length } from '../../core/arguments.js';
import { RECV_BLOCKS, SEND_BLOCKS } from '../../core/buffers/blocks.js';
import { RECV, SEND, type Side } from '../../core/buffers/side.js';
import type {
  Like,
  RecvBuffer,
  SendBuffer,
  AnyVBuffer,
  View,
  AnyWBuffer,
} from '../../core/buffers/types.js';
import { Form } from '../../core/frame.js';
import { addMethods } from '../../core/mixin.js';
import { aim, type Launched } from '../requests/forms.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import { TopologyComm } from '../topologies/topology.js';
import { done, openBlocking, openNonblocking } from './common.js';
import { divide, roomForBlocks } from './equal-blocks.js';
import { stageFlat } from './flat.js';
import { roomForVarying, type Gathered } from './varying-blocks.js';

declare module '../../core/addon.js' {
  interface Addon {
    neighborAllgather(out: View, into: View): void;
    neighborAlltoall(out: View, into: View): void;
    neighborAllgatherv(out: View, into: View, unused: null, intoList: View): void;
    neighborAlltoallv(out: View, into: View, outList: View, intoList: View): void;
    neighborAlltoallw(out: View, into: View, outList: View, intoList: View): void;
  }
}

function neighbors({ shape }: TopologyComm, side: Side): Length {
  const length = side === SEND ? shape.outdegree : shape.indegree;
  const because = side === SEND ? 'this rank sends to' : 'this rank receives from';
  return { length, because: `${because} ${length} neighbors`, code: 'MPI_ERR_COUNT' };
}

function exchange<F extends Form>(
  comm: TopologyComm,
  form: F,
  send: unknown,
  recv: unknown,
  toEach: boolean,
): Launched<F> {
  const out = stageFlat(SEND, send);
  const into = stageFlat(RECV, recv);
  if (toEach) divide(SEND, comm.shape.outdegree, 'neighbors');
  divide(RECV, comm.shape.indegree, 'neighbors');
  aim(comm.id, form, out, into);
  if (toEach) native.neighborAlltoall(out, into);
  else native.neighborAllgather(out, into);
  return done(form, out, into);
}

function gatherVarying<F extends Form>(
  comm: TopologyComm,
  form: F,
  send: unknown,
  recv: unknown,
): Launched<F> {
  const out = stageFlat(SEND, send);
  const into = RECV_BLOCKS.stageV(recv, neighbors(comm, RECV));
  aim(comm.id, form, out, into);
  native.neighborAllgatherv(out, into, null, RECV_BLOCKS.list);
  return done(form, out, into);
}

function exchangeVarying<F extends Form>(
  comm: TopologyComm,
  form: F,
  send: unknown,
  recv: unknown,
  typed: boolean,
): Launched<F> {
  const out = SEND_BLOCKS.stage(send, neighbors(comm, SEND), typed);
  const into = RECV_BLOCKS.stage(recv, neighbors(comm, RECV), typed);
  aim(comm.id, form, out, into);
  if (typed) native.neighborAlltoallw(out, into, SEND_BLOCKS.list, RECV_BLOCKS.list);
  else native.neighborAlltoallv(out, into, SEND_BLOCKS.list, RECV_BLOCKS.list);
  return done(form, out, into);
}

/** A missing neighbor sends nothing, and its count stays zero. */
const noCounts = ({ shape }: TopologyComm): Float64Array => new Float64Array(shape.indegree);

class Neighborhood {
  /** Sends one block to all neighbors, and receives one from each. `MPI_Neighbor_allgather` */
  neighborAllgather<S extends SendBuffer>(this: TopologyComm, send: S): Like<S>;
  neighborAllgather<R extends RecvBuffer>(this: TopologyComm, send: SendBuffer, recv: R): R;
  neighborAllgather(this: TopologyComm, send: unknown, recv?: unknown): unknown {
    openBlocking(this, 'neighborAllgather');
    const room = recv === undefined ? roomForBlocks(send, 1, this.shape.indegree) : null;
    exchange(this, Form.Blocking, send, room ?? recv, false);
    return room?.data ?? recv;
  }

  /** Starts a `neighborAllgather`. `MPI_Ineighbor_allgather` */
  ineighborAllgather(this: TopologyComm, send: SendBuffer, recv: RecvBuffer): Request {
    openNonblocking(this, 'ineighborAllgather');
    return exchange(this, Form.Nonblocking, send, recv, false);
  }

  /** Sets up a `neighborAllgather` to be started many times. `MPI_Neighbor_allgather_init` */
  neighborAllgatherInit(this: TopologyComm, send: SendBuffer, recv: RecvBuffer): PersistentRequest {
    openBlocking(this, 'neighborAllgatherInit');
    return exchange(this, Form.Persistent, send, recv, false);
  }

  /** Sends each neighbor a block of its own, and receives one from each. `MPI_Neighbor_alltoall` */
  neighborAlltoall<S extends SendBuffer>(this: TopologyComm, send: S): Like<S>;
  neighborAlltoall<R extends RecvBuffer>(this: TopologyComm, send: SendBuffer, recv: R): R;
  neighborAlltoall(this: TopologyComm, send: unknown, recv?: unknown): unknown {
    openBlocking(this, 'neighborAlltoall');
    const room =
      recv === undefined ? roomForBlocks(send, this.shape.outdegree, this.shape.indegree) : null;
    exchange(this, Form.Blocking, send, room ?? recv, true);
    return room?.data ?? recv;
  }

  /** Starts a `neighborAlltoall`. `MPI_Ineighbor_alltoall` */
  ineighborAlltoall(this: TopologyComm, send: SendBuffer, recv: RecvBuffer): Request {
    openNonblocking(this, 'ineighborAlltoall');
    return exchange(this, Form.Nonblocking, send, recv, true);
  }

  /** Sets up a `neighborAlltoall` to be started many times. `MPI_Neighbor_alltoall_init` */
  neighborAlltoallInit(this: TopologyComm, send: SendBuffer, recv: RecvBuffer): PersistentRequest {
    openBlocking(this, 'neighborAlltoallInit');
    return exchange(this, Form.Persistent, send, recv, true);
  }

  /** As `neighborAllgather`, with blocks of any lengths. `MPI_Neighbor_allgatherv` */
  neighborAllgatherv<S extends SendBuffer>(this: TopologyComm, send: S): Gathered<Like<S>>;
  neighborAllgatherv<R extends AnyVBuffer>(this: TopologyComm, send: SendBuffer, recv: R): R;
  neighborAllgatherv(this: TopologyComm, send: unknown, recv?: unknown): unknown {
    this.open('neighborAllgatherv');
    const room =
      recv === undefined
        ? roomForVarying(send, null, (count) => this.neighborAllgather(count, noCounts(this)))
        : null;
    openBlocking(this, 'neighborAllgatherv');
    gatherVarying(this, Form.Blocking, send, room?.buffer ?? recv);
    return room?.result ?? recv;
  }

  /** Starts a `neighborAllgatherv`. `MPI_Ineighbor_allgatherv` */
  ineighborAllgatherv(this: TopologyComm, send: SendBuffer, recv: AnyVBuffer): Request {
    openNonblocking(this, 'ineighborAllgatherv');
    return gatherVarying(this, Form.Nonblocking, send, recv);
  }

  /** Sets up a `neighborAllgatherv` to be started many times. `MPI_Neighbor_allgatherv_init` */
  neighborAllgathervInit(
    this: TopologyComm,
    send: SendBuffer,
    recv: AnyVBuffer,
  ): PersistentRequest {
    openBlocking(this, 'neighborAllgathervInit');
    return gatherVarying(this, Form.Persistent, send, recv);
  }

  /** As `neighborAlltoall`, with blocks of any lengths. `MPI_Neighbor_alltoallv` */
  neighborAlltoallv<S extends AnyVBuffer>(this: TopologyComm, send: S): Gathered<S['data']>;
  neighborAlltoallv<R extends AnyVBuffer>(this: TopologyComm, send: AnyVBuffer, recv: R): R;
  neighborAlltoallv(this: TopologyComm, send: unknown, recv?: unknown): unknown {
    this.open('neighborAlltoallv');
    const room =
      recv === undefined
        ? roomForVarying(send, neighbors(this, SEND), (counts) =>
            this.neighborAlltoall(counts, noCounts(this)),
          )
        : null;
    openBlocking(this, 'neighborAlltoallv');
    exchangeVarying(this, Form.Blocking, send, room?.buffer ?? recv, false);
    return room?.result ?? recv;
  }

  /** Starts a `neighborAlltoallv`. `MPI_Ineighbor_alltoallv` */
  ineighborAlltoallv(this: TopologyComm, send: AnyVBuffer, recv: AnyVBuffer): Request {
    openNonblocking(this, 'ineighborAlltoallv');
    return exchangeVarying(this, Form.Nonblocking, send, recv, false);
  }

  /** Sets up a `neighborAlltoallv` to be started many times. `MPI_Neighbor_alltoallv_init` */
  neighborAlltoallvInit(this: TopologyComm, send: AnyVBuffer, recv: AnyVBuffer): PersistentRequest {
    openBlocking(this, 'neighborAlltoallvInit');
    return exchangeVarying(this, Form.Persistent, send, recv, false);
  }

  /** As `neighborAlltoallv`, with a type for each block. `MPI_Neighbor_alltoallw` */
  neighborAlltoallw<R extends AnyWBuffer>(this: TopologyComm, send: AnyWBuffer, recv: R): R {
    openBlocking(this, 'neighborAlltoallw');
    exchangeVarying(this, Form.Blocking, send, recv, true);
    return recv;
  }

  /** Starts a `neighborAlltoallw`. `MPI_Ineighbor_alltoallw` */
  ineighborAlltoallw(this: TopologyComm, send: AnyWBuffer, recv: AnyWBuffer): Request {
    openNonblocking(this, 'ineighborAlltoallw');
    return exchangeVarying(this, Form.Nonblocking, send, recv, true);
  }

  /** Sets up a `neighborAlltoallw` to be started many times. `MPI_Neighbor_alltoallw_init` */
  neighborAlltoallwInit(this: TopologyComm, send: AnyWBuffer, recv: AnyWBuffer): PersistentRequest {
    openBlocking(this, 'neighborAlltoallwInit');
    return exchangeVarying(this, Form.Persistent, send, recv, true);
  }
}

declare module '../topologies/topology.js' {
  interface TopologyComm extends Neighborhood {}
}

addMethods(TopologyComm, Neighborhood);
