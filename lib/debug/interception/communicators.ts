/** Gives each communicator a key that all its members agree on, without a message. */
import { ANY_SOURCE, ROOT } from '../../core/constants.js';
import { Slot } from '../../core/frame.js';
import {
  addon,
  core,
  frame,
  hashOf,
  intercept,
  interceptEach,
  range,
  worldRank,
  worldSize,
} from './core.js';

/** A communicator whose members are all in this world. Tools leave any other alone. */
export interface Known {
  readonly key: string;
  /** The world ranks of the local group, and of those that can be addressed. */
  readonly local: readonly number[];
  readonly peers: readonly number[];
  /** Both groups, in the same order on every member. */
  readonly members: readonly number[];
  readonly inter: boolean;
  /** For people. */
  label: string;
  duplicates: number;
}

const CONSTRUCTORS = [
  'commDup',
  'commCreate',
  'commCreateGroup',
  'commSplit',
  'commSplitType',
  'intercommCreate',
  'intercommMerge',
  'cartCreate',
  'cartSub',
  'graphCreate',
  'distGraphCreate',
  'distGraphCreateAdjacent',
] as const;

export const DESTRUCTORS = ['commFree', 'commDisconnect'] as const;

/** By native handle. */
const known: (Known | undefined)[] = [];
/** How many communicators have been made over each set of members. */
const made = new Map<string, number>();
let worldGroup: number;

export function knownComm(id: number): Known | undefined {
  return known[id];
}

/** A peer's rank in the world. `ANY_SOURCE` stays as it is. */
export function inWorld(comm: Known, rank: number): number {
  return rank === ANY_SOURCE ? rank : comm.peers[rank];
}

/** Whether this rank is the root that is in the frame. */
export function isRoot(comm: Known): boolean {
  return comm.inter ? frame[Slot.Root] === ROOT : comm.peers[frame[Slot.Root]] === worldRank;
}

/** Null if a member belongs to another world. */
export function worldRanksOf(group: number): number[] | null {
  const ranks = addon.groupTranslateRanks(group, range(addon.groupShape(group)[0]), worldGroup);
  return ranks.includes(null) ? null : (ranks as number[]);
}

function takeRanks(group: number): number[] | null {
  const ranks = worldRanksOf(group);
  addon.groupFree(group);
  return ranks;
}

function describe(id: number, label: string): Known | undefined {
  const [, , , inter] = addon.commShape(id);
  const local = takeRanks(addon.commGroup(id));
  const peers = inter ? takeRanks(addon.commRemoteGroup(id)) : local;
  if (local === null || peers === null) return undefined;
  const groups = local[0] < peers[0] ? [local, peers] : [peers, local];
  const members = inter ? groups.flat() : local;
  // Blocking constructors over the same members must be called in the same order by all of them.
  const membership = hashOf(members.join()).toString(36);
  const nth = made.get(membership) ?? 0;
  made.set(membership, nth + 1);
  return { key: `${membership}.${nth}`, local, peers, members, inter, label, duplicates: 0 };
}

function predefined(key: string, members: number[]): Known {
  return { key, local: members, peers: members, members, inter: false, label: key, duplicates: 0 };
}

export interface CommObserver {
  /** What to call the communicator that the current call makes. */
  label(): string;
  /** What to call one that the program has named. */
  named(name: string): string;
  onMade?(comm: Known): void;
  onFreed?(comm: Known): void;
}

export function trackCommunicators(observer: CommObserver): void {
  const register = (id: number, comm: Known | undefined): void => {
    known[id] = comm;
    if (comm) observer.onMade?.(comm);
  };
  worldGroup = addon.commGroup(core.world.id);
  register(0, predefined('world', range(worldSize)));
  register(1, { ...predefined(`self${worldRank}`, [worldRank]), label: 'commSelf()' });

  interceptEach(CONSTRUCTORS, (inner) => (parent, ...rest) => {
    const id = inner(parent, ...rest) as number | null;
    if (id !== null && known[parent as number]) register(id, describe(id, observer.label()));
    return id;
  });
  intercept((inner) => ({
    commIdup(parentId, info) {
      const id = inner.commIdup(parentId, info);
      const parent = known[parentId];
      if (parent) {
        const key = hashOf(`${parent.key}/${parent.duplicates++}`).toString(36);
        register(id, { ...parent, key, label: observer.label(), duplicates: 0 });
      }
      return id;
    },
    commSetName(id, name) {
      inner.commSetName(id, name);
      const comm = known[id];
      if (comm) comm.label = observer.named(name);
    },
  }));
  interceptEach(DESTRUCTORS, (inner) => (id) => {
    inner(id);
    const comm = known[id as number];
    known[id as number] = undefined;
    if (comm) observer.onFreed?.(comm);
  });
}
