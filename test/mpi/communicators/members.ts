import type { Comm, Group } from 'node-mpi';
import { range } from '../../support/assertions.js';

/** The world ranks of a group's members, in the group's order. */
export function members(group: Group, world: Comm): (number | null)[] {
  using everyone = world.group();
  return group.translateRanks(range(group.size), everyone);
}

/** The world ranks of a communicator's local group, in its order. */
export function ranksOf(comm: Comm, world: Comm): (number | null)[] {
  using group = comm.group();
  return members(group, world);
}
