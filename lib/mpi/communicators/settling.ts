/** Works round `earlyIntercommMessageLost`. */
import { native } from '../../core/addon.js';
import { hasFault } from '../../vendors/index.js';
import { isAllNode } from './all-node.js';
import { WORLD_ID, type Comm } from './comm.js';

declare module '../../core/addon.js' {
  interface Addon {
    awaitMembers(group: number): void;
  }
}

/**
 * Holds a new intercommunicator back until all its members have it. A barrier on it would not do,
 * since the barrier's own messages can be lost.
 */
export function settled<C extends Comm | null>(comm: C): C {
  if (!comm?.shape.inter || !hasFault('earlyIntercommMessageLost') || !isAllNode(comm)) return comm;
  const local = native.commGroup(comm.id);
  const remote = native.commRemoteGroup(comm.id);
  const both = native.groupUnion(local, remote);
  const world = native.commGroup(WORLD_ID);
  // In the world's order, which is the same on both sides.
  const members = native.groupIntersection(world, both);
  try {
    native.awaitMembers(members);
  } finally {
    for (const group of [local, remote, both, world, members]) native.groupFree(group);
  }
  return comm;
}
