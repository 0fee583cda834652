/** Whether a communicator's ranks can exchange more than a call does. A C rank would not join in. */
import { native } from '../../core/addon.js';
import { isWorldAllNode } from '../../vendors/programs.js';
import { WORLD_ID, type Comm } from './comm.js';
import { GROUP_EMPTY } from './groups.js';

/** Frees `group`. */
function isWithinWorld(group: number): boolean {
  const world = native.commGroup(WORLD_ID);
  const outside = native.groupDifference(group, world);
  for (const each of [group, world, outside]) if (each !== GROUP_EMPTY.id) native.groupFree(each);
  return outside === GROUP_EMPTY.id;
}

/** Whether every member is known to run Node. All members get the same answer. */
export function isAllNode({ id, shape }: Comm): boolean {
  if (!isWorldAllNode() || !isWithinWorld(native.commGroup(id))) return false;
  return !shape.inter || isWithinWorld(native.commRemoteGroup(id));
}
