/**
 * Checks of the ranks and tags of a call on a communicator. Each returns what it was given. They
 * are kept short, with the failures apart, so that V8 inlines them all.
 */
import { below, failRange, isInt32 } from '../../core/arguments.js';
import { ANY_SOURCE, ANY_TAG, PROC_NULL, ROOT } from '../../core/constants.js';
import type { Comm } from './comm.js';

export function checkDest({ shape }: Comm, dest: unknown): number {
  if (isInt32(dest) && (dest < 0 ? dest === PROC_NULL : dest < shape.peers)) return dest | 0;
  return failDest(shape, dest);
}

export function checkSource({ shape }: Comm, source: unknown): number {
  if (!isInt32(source)) return failSource(shape, source);
  const isValid = source < 0 ? source === ANY_SOURCE || source === PROC_NULL : source < shape.peers;
  return isValid ? source | 0 : failSource(shape, source);
}

export function checkRoot({ shape }: Comm, root: unknown): number {
  return isInt32(root) && root >= 0 && root < shape.peers ? root | 0 : checkOtherRoot(shape, root);
}

export function checkSendTag({ shape }: Comm, tag: unknown, name?: string): number {
  if (isInt32(tag) && tag >= 0 && tag <= shape.tagUpperBound) return tag | 0;
  return failTag(shape, tag, name);
}

export function checkRecvTag({ shape }: Comm, tag: unknown, name?: string): number {
  if (isInt32(tag) && (tag < 0 ? tag === ANY_TAG : tag <= shape.tagUpperBound)) return tag | 0;
  return failTag(shape, tag, name, ', or ANY_TAG');
}

type Shape = Comm['shape'];

function failDest({ peers }: Shape, dest: unknown): never {
  return failRange(dest, 'dest', below(peers, 'MPI_ERR_RANK'), ', or PROC_NULL');
}

function failSource({ peers }: Shape, source: unknown): never {
  return failRange(source, 'source', below(peers, 'MPI_ERR_RANK'), ', ANY_SOURCE or PROC_NULL');
}

function checkOtherRoot({ peers, inter }: Shape, root: unknown): number {
  if (inter && (root === ROOT || root === PROC_NULL)) return root;
  return failRange(root, 'root', below(peers, 'MPI_ERR_ROOT'), inter ? ', ROOT or PROC_NULL' : '');
}

function failTag({ tagUpperBound }: Shape, tag: unknown, name = 'tag', others = ''): never {
  return failRange(tag, name, below(tagUpperBound + 1, 'MPI_ERR_TAG'), others);
}

/** Whether this process is the root of a collective that was given `root`. */
export function isRoot({ shape }: Comm, root: number): boolean {
  return root === (shape.inter ? ROOT : shape.rank);
}
