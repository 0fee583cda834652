/** Moves bundles with MPI's collectives: the sizes, then the contents. `null` is no part to play. */
import type { VBuffer } from '../../core/buffers/types.js';
import { PROC_NULL, ROOT } from '../../core/constants.js';
import type { Comm } from '../../mpi/communicators/comm.js';
import { isRoot } from '../../mpi/communicators/ranks.js';
import type { TopologyComm } from '../../mpi/topologies/topology.js';
import { Bundle } from './bundle.js';
import type { Steps } from './channel.js';
import { allocateDoubles } from './wire.js';

type Blocks = VBuffer & Pick<Bundle, 'sizes'>;

/** A broadcast's first step has room for a small object after the size, and then is its only one. */
const INLINE_WORDS = 31;

/** Whether this rank is among those that a root sends to and gathers from. */
export function isMember(root: number): boolean {
  return root !== ROOT && root !== PROC_NULL;
}

const headers = new WeakMap<Comm, { size: Float64Array; words: BigInt64Array }>();

function headerOf(comm: Comm): { size: Float64Array; words: BigInt64Array } {
  let header = headers.get(comm);
  if (!header) {
    const words = new BigInt64Array(1 + INLINE_WORDS);
    headers.set(comm, (header = { size: new Float64Array(words.buffer, 0, 1), words }));
  }
  return header;
}

export function* bcast(comm: Comm, given: Bundle | null, root: number): Steps<Bundle | null> {
  if (comm.shape.inter)
    return yield* scatter(comm, given && repeated(given, comm.shape.peers), root);
  const { size, words } = headerOf(comm);
  if (given) size.set(given.sizes);
  if (given && given.data.length <= INLINE_WORDS) words.set(given.data, 1);
  yield comm.ibcast(words, root);
  const bundle = given ?? new Bundle(size.slice());
  if (bundle.data.length > INLINE_WORDS) yield comm.ibcast(bundle.data, root);
  else if (!given) bundle.data.set(words.subarray(1, 1 + bundle.data.length));
  return bundle;
}

/** Between groups a broadcast is a scatter: see `ibcastBetweenGroupsLost` in lib/vendors/faults. */
function repeated({ data, sizes }: Bundle, count: number): Blocks {
  const each = (value: number): number[] => new Array<number>(count).fill(value);
  return {
    data,
    sizes: allocateDoubles(count).fill(sizes[0]),
    counts: each(data.length),
    displs: each(0),
  };
}

export function* gather(comm: Comm, mine: Bundle | null, root: number): Steps<Bundle | null> {
  const sizes = isRoot(comm, root) ? allocateDoubles(comm.shape.peers) : null;
  yield comm.igather(mine?.sizes ?? null, sizes, root);
  const all = sizes && new Bundle(sizes);
  yield comm.igatherv(mine?.data ?? null, all, root);
  return all;
}

export function* scatter(comm: Comm, all: Blocks | null, root: number): Steps<Bundle | null> {
  const size = isMember(root) ? allocateDoubles(1) : null;
  yield comm.iscatter(all?.sizes ?? null, size, root);
  const mine = size && new Bundle(size);
  yield comm.iscatterv(all, mine?.data ?? null, root);
  return mine;
}

export function* allgather(comm: Comm, mine: Bundle): Steps<Bundle> {
  const sizes = allocateDoubles(comm.shape.peers);
  yield comm.iallgather(mine.sizes, sizes);
  const all = new Bundle(sizes);
  yield comm.iallgatherv(mine.data, all);
  return all;
}

export function* alltoall(comm: Comm, outgoing: Bundle): Steps<Bundle> {
  const sizes = allocateDoubles(comm.shape.peers);
  yield comm.ialltoall(outgoing.sizes, sizes);
  const incoming = new Bundle(sizes);
  yield comm.ialltoallv(outgoing, incoming);
  return incoming;
}

export function* neighborAllgather(comm: TopologyComm, mine: Bundle): Steps<Bundle> {
  const sizes = allocateDoubles(comm.shape.indegree);
  yield comm.ineighborAllgather(mine.sizes, sizes);
  const all = new Bundle(sizes);
  yield comm.ineighborAllgatherv(mine.data, all);
  return all;
}

export function* neighborAlltoall(comm: TopologyComm, outgoing: Bundle): Steps<Bundle> {
  const sizes = allocateDoubles(comm.shape.indegree);
  yield comm.ineighborAlltoall(outgoing.sizes, sizes);
  const incoming = new Bundle(sizes);
  yield comm.ineighborAlltoallv(outgoing, incoming);
  return incoming;
}
