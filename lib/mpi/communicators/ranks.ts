/** Checks of the ranks and tags of a call on a communicator. Each returns what it was given. */
import { below, failRange } from '../../core/arguments.js';
import { ANY_SOURCE, ANY_TAG, PROC_NULL, ROOT } from '../../core/constants.js';
import type { Comm } from './comm.js';

function isBelow(value: unknown, limit: number): value is number {
  return typeof value === 'number' && value >>> 0 === value && value < limit;
}

export function checkDest({ shape }: Comm, dest: unknown): number {
  if (isBelow(dest, shape.peers) || dest === PROC_NULL) return dest;
  return failRange(dest, 'dest', below(shape.peers, 'MPI_ERR_RANK'), ', or PROC_NULL');
}

export function checkSource({ shape }: Comm, source: unknown): number {
  if (isBelow(source, shape.peers) || source === ANY_SOURCE || source === PROC_NULL) return source;
  return failRange(
    source,
    'source',
    below(shape.peers, 'MPI_ERR_RANK'),
    ', ANY_SOURCE or PROC_NULL',
  );
}

export function checkRoot({ shape }: Comm, root: unknown): number {
  if (isBelow(root, shape.peers)) return root;
  if (shape.inter && (root === ROOT || root === PROC_NULL)) return root;
  const others = shape.inter ? ', ROOT or PROC_NULL' : '';
  return failRange(root, 'root', below(shape.peers, 'MPI_ERR_ROOT'), others);
}

export function checkSendTag({ shape }: Comm, tag: unknown, name = 'tag'): number {
  if (isBelow(tag, shape.tagUpperBound + 1)) return tag;
  return failRange(tag, name, below(shape.tagUpperBound + 1, 'MPI_ERR_TAG'));
}

export function checkRecvTag({ shape }: Comm, tag: unknown, name = 'tag'): number {
  if (tag === ANY_TAG || isBelow(tag, shape.tagUpperBound + 1)) return tag;
  return failRange(tag, name, below(shape.tagUpperBound + 1, 'MPI_ERR_TAG'), ', or ANY_TAG');
}

/** Whether this process is the root of a collective that was given `root`. */
export function isRoot({ shape }: Comm, root: number): boolean {
  return root === (shape.inter ? ROOT : shape.rank);
}
