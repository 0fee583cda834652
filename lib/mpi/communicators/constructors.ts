/** Making communicators from others. Each of these calls is collective. */
import { native } from '../../core/addon.js';
import {
  below,
  C_INT,
  checkBoolean,
  checkChoice,
  checkInteger,
  checkOptions,
  NATURAL_INT,
} from '../../core/arguments.js';
import { NOTHING } from '../../core/buffers/side.js';
import { infoList, type Info } from '../../core/info.js';
import { addMethods } from '../../core/mixin.js';
import { fail } from '../../errors/errors.js';
import { hasFault } from '../../vendors/index.js';
import { identifyLibrary } from '../../vendors/library.js';
import { isWorldAllNode } from '../../vendors/programs.js';
import { copyAttributes } from '../caching/attributes.js';
import { openBlocking, openNonblocking } from '../collectives/common.js';
import { newRequest, NO_STATUS } from '../requests/forms.js';
import { Operation } from '../requests/pending.js';
import { progress } from '../requests/progress.js';
import type { Request } from '../requests/request.js';
import { adoptComm } from './adopt.js';
import { checkComm, Comm, UNREADY, WORLD_ID } from './comm.js';
import { checkGroup, GROUP_EMPTY, type Group } from './groups.js';
import { Intercomm } from './intercomm.js';
import { Intracomm } from './intracomm.js';
import { checkSendTag } from './ranks.js';
import { settled } from './settling.js';

declare module '../../core/addon.js' {
  interface Addon {
    commDup(comm: number, info: string[]): number;
    commIdup(comm: number, info: string[]): number;
    commCreate(comm: number, group: number): number | null;
    commCreateGroup(comm: number, group: number, tag: number): number | null;
    commSplit(comm: number, color: number | null, key: number): number | null;
    commSplitType(comm: number, type: SplitType | null, key: number, info: string[]): number | null;
    intercommCreate(
      local: number,
      localLeader: number,
      peer: number,
      remoteLeader: number,
      tag: number,
    ): number;
    intercommMerge(comm: number, high: boolean): number;
  }
}

export interface InfoOptions {
  readonly info?: Info;
}

/** The same sort of communicator as `C`, without a topology. */
export type Plain<C extends Comm> = C extends Intercomm
  ? Intercomm
  : C extends Intracomm
    ? Intracomm
    : Comm;

const SPLIT_TYPES = ['shared', 'hwGuided', 'hwUnguided', 'resourceGuided'] as const;

/**
 * What `splitType` keeps together. `MPI_COMM_TYPE_SHARED`, `MPI_COMM_TYPE_HW_GUIDED`,
 * `MPI_COMM_TYPE_HW_UNGUIDED`, `MPI_COMM_TYPE_RESOURCE_GUIDED`
 */
export type SplitType = (typeof SPLIT_TYPES)[number];

function checkSplitType(type: SplitType): void {
  checkChoice(type, 'type', SPLIT_TYPES);
  const fault = type === 'resourceGuided' ? 'noResourceSplit' : 'noHardwareSplit';
  if (type === 'shared' || !hasFault(fault)) return;
  const other = hasFault('noHardwareSplit') ? 'shared' : 'hwGuided';
  const { title } = identifyLibrary();
  fail('MPI_ERR_UNSUPPORTED_OPERATION', `${title} has no split type '${type}'. Use '${other}'.`);
}

export const hintsOf = (options: InfoOptions): string[] =>
  infoList(checkOptions(options, ['info']).info);

/** Not every library checks this, and those that don't crash or hang. */
function checkSubgroup(comm: Comm, group: Group): number {
  const { id } = checkGroup(group, 'group');
  const own = native.commGroup(comm.id);
  const outside = native.groupDifference(id, own);
  native.groupFree(own);
  if (outside === GROUP_EMPTY.id) return id;
  native.groupFree(outside);
  return fail('MPI_ERR_GROUP', 'the group has members that are not in the communicator.');
}

/** The rank that the process which `peer` calls `rank` has in the communicator `id`, if any. */
function rankIn(id: number, peer: Comm, rank: number): number | null {
  const peers = (peer.shape.inter ? native.commRemoteGroup : native.commGroup)(peer.id);
  const group = native.commGroup(id);
  const [translated] = native.groupTranslateRanks(peers, [rank], group);
  native.groupFree(group);
  native.groupFree(peers);
  return translated;
}

/**
 * At the leader of `comm`: a tag that the other leader finds too, and that neither has in common
 * with a third. Null if the caller's must do, as with a leader in C.
 */
function tagOfLeaders(comm: Comm, peer: Comm, leader: number): number | null {
  if (!hasFault('leadersMatchByTagAlone') || !isWorldAllNode()) return null;
  const [own, other] = [rankIn(WORLD_ID, comm, comm.shape.rank), rankIn(WORLD_ID, peer, leader)];
  return own === null || other === null ? null : comm.shape.tagUpperBound - own - other;
}

/** With overlapping groups the libraries hang, or report an internal error. */
function checkOutside(comm: Comm, peer: Comm, leader: number): void {
  const rank = rankIn(comm.id, peer, leader);
  if (rank === null) return;
  fail('MPI_ERR_RANK', `remoteLeader is ${leader}, which is rank ${rank} of this same group.`);
}

class Constructors {
  /** The same group and topology with a context of its own. `MPI_Comm_dup`, `MPI_Comm_dup_with_info` */
  dup<C extends Comm>(this: C, options: InfoOptions = {}): C {
    openBlocking(this, 'dup');
    const hints = hintsOf(options);
    return copyAttributes(this, settled(adoptComm<C>(native.commDup(this.id, hints), this)));
  }

  /** As `dup`; `comm` can be used once `request` is complete. `MPI_Comm_idup`, `MPI_Comm_idup_with_info` */
  idup<C extends Comm>(this: C, options: InfoOptions = {}): { comm: C; request: Request } {
    openNonblocking(this, 'idup');
    const hints = hintsOf(options);
    const id = native.commIdup(this.id, hints);
    const comm = adoptComm<C>(id, this);
    const request = newRequest(Operation.Other, NO_STATUS, NOTHING);
    comm.id = UNREADY;
    if (hasFault('idupTakesCollectives')) this.duplicating = request;
    request.onFinish(() => {
      if (comm.id === UNREADY && request.finished && request.error === null) comm.id = id;
    });
    // The other ranks still need this one's part, and the request keeps the copy until then.
    const abandon = (): void => {
      comm.id = id;
      comm.free();
      request.free();
    };
    return { comm: copyAttributes(this, comm, abandon), request };
  }

  /** A communicator over `group`, a part of this one's; `null` outside it. `MPI_Comm_create` */
  create<C extends Comm>(this: C, group: Group): Plain<C> | null {
    openBlocking(this, 'create');
    const id = native.commCreate(this.id, checkSubgroup(this, group));
    return settled(adoptComm<Plain<C> & Comm>(id, this));
  }

  /** One communicator for each color, ordered by key. `MPI_Comm_split` */
  split(this: Intracomm, color: number, key?: number): Intracomm;
  /** `null` for no color, and for one that only this side of an intercommunicator has. */
  split<C extends Comm>(this: C, color: number | null, key?: number): Plain<C> | null;
  split(this: Comm, color: number | null, key: number = this.shape.rank): Comm | null {
    openBlocking(this, 'split');
    if (color !== null) checkInteger(color, 'color', NATURAL_INT);
    checkInteger(key, 'key', C_INT);
    return settled(adoptComm(native.commSplit(this.id, color, key), this));
  }
}

class IntracommConstructors {
  /** One communicator for each set of processes that can share memory. `MPI_Comm_split_type` */
  splitType(this: Intracomm, type: 'shared', key?: number, options?: InfoOptions): Intracomm;
  /** One for each piece of hardware; `null` for a process that is not confined to one. */
  splitType(
    this: Intracomm,
    type: SplitType | null,
    key?: number,
    options?: InfoOptions,
  ): Intracomm | null;
  splitType(
    this: Intracomm,
    type: SplitType | null,
    key: number = this.shape.rank,
    options: InfoOptions = {},
  ): Intracomm | null {
    openBlocking(this, 'splitType');
    if (type !== null) checkSplitType(type);
    checkInteger(key, 'key', C_INT);
    const hints = hintsOf(options);
    return adoptComm<Intracomm>(native.commSplitType(this.id, type, key, hints), this);
  }

  /** As `create`, but only the group's members need call it. `MPI_Comm_create_group` */
  createGroup(this: Intracomm, group: Group, tag = 0): Intracomm | null {
    progress.beforeBlocking?.(null);
    this.open('createGroup');
    const id = checkSubgroup(this, group);
    checkSendTag(this, tag);
    if (group.rank === null) return null;
    return adoptComm<Intracomm>(native.commCreateGroup(this.id, id, tag), this);
  }

  /**
   * Joins this group to another. The two leaders meet on `peer`, which with `remoteLeader` matters
   * only at the local leader. `MPI_Intercomm_create`
   */
  intercommCreate(
    this: Intracomm,
    localLeader: number,
    peer: Comm | null,
    remoteLeader: number | null,
    tag = 0,
  ): Intercomm {
    openBlocking(this, 'intercommCreate');
    checkInteger(localLeader, 'localLeader', below(this.shape.size, 'MPI_ERR_RANK'));
    checkSendTag(this, tag);
    let [peerId, leader, meetingTag] = [this.id, 0, tag];
    if (this.shape.rank === localLeader) {
      const { id, shape } = checkComm(peer, 'peer');
      peerId = id;
      leader = checkInteger(remoteLeader, 'remoteLeader', below(shape.peers, 'MPI_ERR_RANK'));
      checkOutside(this, peer as Comm, leader);
      meetingTag = tagOfLeaders(this, peer as Comm, leader) ?? tag;
    }
    const id = native.intercommCreate(this.id, localLeader, peerId, leader, meetingTag);
    return settled(adoptComm<Intercomm>(id, this));
  }
}

class IntercommConstructors {
  /** Both groups as one; the group that passes `false` comes first. `MPI_Intercomm_merge` */
  merge(this: Intercomm, high = false): Intracomm {
    openBlocking(this, 'merge');
    return adoptComm<Intracomm>(native.intercommMerge(this.id, checkBoolean(high, 'high')), this);
  }
}

declare module './comm.js' {
  interface Comm extends Constructors {}
}
declare module './intracomm.js' {
  interface Intracomm extends IntracommConstructors {}
}
declare module './intercomm.js' {
  interface Intercomm extends IntercommConstructors {}
}

addMethods(Comm, Constructors);
addMethods(Intracomm, IntracommConstructors);
addMethods(Intercomm, IntercommConstructors);
