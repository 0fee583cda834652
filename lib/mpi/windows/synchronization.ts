/** The calls that open and close epochs, and those that complete accesses. */
import { native } from '../../core/addon.js';
import { checkChoice } from '../../core/arguments.js';
import { wasDetached } from '../../core/buffers/witness.js';
import { PROC_NULL } from '../../core/constants.js';
import { frame, Slot } from '../../core/frame.js';
import { onFinalize } from '../../core/hooks.js';
import { addMethods } from '../../core/mixin.js';
import { context, fail } from '../../errors/errors.js';
import { checkGroup, type Group } from '../communicators/groups.js';
import { mustPoll, runProgressHook } from '../requests/progress.js';
import {
  assertionBits,
  BITS,
  OF_ACCESS,
  OF_FENCE,
  OF_POST,
  type AccessAssertions,
  type FenceAssertions,
  type PostAssertions,
} from './assertions.js';
import { Access, failLostArray, failSync } from './epochs.js';
import { checkRank } from './target.js';
import { openWindows, Win } from './win.js';

declare module '../../core/addon.js' {
  interface Addon {
    winFence(): void;
    winPost(window: number, group: number, assertions: number): void;
    winStart(window: number, group: number, assertions: number): void;
    winComplete(): void;
    winWait(): void;
    winTest(window: number): boolean;
    winLockShared(): void;
    winLockExclusive(): void;
    winUnlock(): void;
    winLockAll(): void;
    winUnlockAll(): void;
    winFlush(): void;
    winFlushLocal(): void;
    winFlushAll(): void;
    winFlushLocalAll(): void;
    winSync(): void;
  }
}

const LOCK_KINDS = ['shared', 'exclusive'] as const;

/** Many ranks may hold a `'shared'` lock at once. `MPI_LOCK_SHARED`, `MPI_LOCK_EXCLUSIVE` */
export type LockKind = (typeof LOCK_KINDS)[number];

function aim(win: Win, rank = 0, assertions = 0): void {
  frame[Slot.Comm] = win.id;
  frame[Slot.Dest] = rank;
  frame[Slot.Mode] = assertions;
}

/** Aims a flush at `rank`, unless that is `PROC_NULL`. */
function aimLocked(win: Win, rank: number): boolean {
  if (checkRank(win, rank) === PROC_NULL) return false;
  win.epochs.checkLocked(rank);
  aim(win, rank);
  return true;
}

/** The ranks that the members of `group` have in the window. */
function membersOf(win: Win, group: Group): number[] {
  const { call } = context;
  const ranks = Array.from({ length: checkGroup(group, 'group').size }, (_, rank) => rank);
  const all = win.group();
  const members = group.translateRanks(ranks, all);
  all.free();
  win.open(call);
  const stranger = members.indexOf(null);
  if (stranger >= 0) fail('MPI_ERR_GROUP', `the group's rank ${stranger} is not in the window.`);
  return members as number[];
}

/** The accesses of other ranks have all arrived. */
function endExposure(win: Win): void {
  win.epochs.posted = false;
  win.attachments?.sweep(false);
  if (wasDetached(win.exposed)) failLostArray();
}

function checkPosted(win: Win): void {
  if (!win.epochs.posted) failSync('no exposure epoch is open. Call post() first.');
}

class Synchronization {
  /** Completes all accesses since the last fence, and opens an epoch. Collective. `MPI_Win_fence` */
  fence(this: Win, assertions?: FenceAssertions): void {
    this.openBlocking('fence');
    const bits = assertionBits(assertions, OF_FENCE);
    const { epochs } = this;
    if (epochs.access !== Access.Fence) epochs.checkNoAccess();
    else if (epochs.accessed && (bits & BITS.noPrecede) !== 0) {
      failSync('noPrecede is not true: this rank has made accesses since the last fence.');
    }
    epochs.checkNotPosted();
    aim(this, 0, bits);
    native.winFence();
    epochs.close((bits & BITS.noSucceed) === 0 ? Access.Fence : Access.None);
    endExposure(this);
  }

  /** Lets the members of `group` access this rank's part, until `wait`. `MPI_Win_post` */
  post(this: Win, group: Group, assertions?: PostAssertions): void {
    this.open('post');
    const bits = assertionBits(assertions, OF_POST);
    const { epochs } = this;
    membersOf(this, group);
    epochs.checkNotPosted();
    epochs.checkFenced();
    native.winPost(this.id, group.id, bits);
    epochs.posted = true;
    if (epochs.access === Access.Fence) epochs.close(Access.None);
  }

  /** Opens an epoch of access to the members of `group`, which must `post`. `MPI_Win_start` */
  start(this: Win, group: Group, assertions?: AccessAssertions): void {
    this.openBlocking('start');
    const bits = assertionBits(assertions, OF_ACCESS);
    const members = membersOf(this, group);
    this.epochs.checkNoAccess();
    native.winStart(this.id, group.id, bits);
    this.epochs.close(Access.Start);
    for (const rank of members) this.epochs.open(Access.Start, rank);
  }

  /** Closes the epoch of `start`; its buffers may then be used again. `MPI_Win_complete` */
  complete(this: Win): void {
    this.openBlocking('complete');
    if (this.epochs.access !== Access.Start)
      failSync('there is nothing to complete. Call start() first.');
    aim(this);
    native.winComplete();
    this.epochs.close(Access.None);
  }

  /** Blocks until the group of `post` has completed, and its accesses have arrived. `MPI_Win_wait` */
  wait(this: Win): void {
    this.open('wait');
    checkPosted(this);
    if (mustPoll()) {
      while (!native.winTest(this.id)) runProgressHook();
    } else {
      aim(this);
      native.winWait();
    }
    endExposure(this);
  }

  /** As `wait`, but gives `false` at once if it would block. `MPI_Win_test` */
  test(this: Win): boolean {
    this.open('test');
    checkPosted(this);
    if (!native.winTest(this.id)) return false;
    endExposure(this);
    return true;
  }

  /** Opens an epoch of access to `rank`, which takes no part in it. `MPI_Win_lock` */
  lock(this: Win, rank: number, kind: LockKind = 'exclusive', assertions?: AccessAssertions): void {
    this.openBlocking('lock');
    const bits = assertionBits(assertions, OF_ACCESS);
    checkChoice(kind, 'the kind of lock', LOCK_KINDS);
    if (checkRank(this, rank) === PROC_NULL) return;
    const { epochs } = this;
    if (epochs.access !== Access.Lock) epochs.checkNoAccess();
    else if (epochs.peer(rank).open) failSync(`rank ${rank} is locked already.`);
    aim(this, rank, bits);
    if (kind === 'shared') native.winLockShared();
    else native.winLockExclusive();
    epochs.open(Access.Lock, rank);
  }

  /** Completes the accesses to `rank`, here and there, and gives up the lock. `MPI_Win_unlock` */
  unlock(this: Win, rank: number): void {
    this.open('unlock');
    if (!aimLocked(this, rank)) return;
    if (this.epochs.access === Access.LockAll) this.epochs.checkNoAccess();
    native.winUnlock();
    this.epochs.unlock(rank);
  }

  /** Takes a shared lock on every rank. Not collective. `MPI_Win_lock_all` */
  lockAll(this: Win, assertions?: AccessAssertions): void {
    this.openBlocking('lockAll');
    const bits = assertionBits(assertions, OF_ACCESS);
    this.epochs.checkNoAccess();
    aim(this, 0, bits);
    native.winLockAll();
    this.epochs.close(Access.LockAll);
  }

  /** Completes all accesses, and closes the epoch of `lockAll`. `MPI_Win_unlock_all` */
  unlockAll(this: Win): void {
    this.open('unlockAll');
    if (this.epochs.access !== Access.LockAll) failSync('lockAll() has not been called.');
    aim(this);
    native.winUnlockAll();
    this.epochs.close(Access.None);
  }

  /** Under a lock: completes the accesses to `rank`, here and there. `MPI_Win_flush` */
  flush(this: Win, rank: number): void {
    this.open('flush');
    if (!aimLocked(this, rank)) return;
    native.winFlush();
    this.epochs.release(rank);
  }

  /** As `flush`, but only here: a put may not have arrived yet. `MPI_Win_flush_local` */
  flushLocal(this: Win, rank: number): void {
    this.open('flushLocal');
    if (!aimLocked(this, rank)) return;
    native.winFlushLocal();
    this.epochs.release(rank);
  }

  /** `flush` for every rank. `MPI_Win_flush_all` */
  flushAll(this: Win): void {
    this.open('flushAll');
    this.epochs.checkLocked();
    aim(this);
    native.winFlushAll();
    this.epochs.releaseAll();
  }

  /** `flushLocal` for every rank. `MPI_Win_flush_local_all` */
  flushLocalAll(this: Win): void {
    this.open('flushLocalAll');
    this.epochs.checkLocked();
    aim(this);
    native.winFlushLocalAll();
    this.epochs.releaseAll();
  }

  /** Under a lock: orders this rank's own loads and stores with the other ranks'. `MPI_Win_sync` */
  sync(this: Win): void {
    this.open('sync');
    this.epochs.checkLocked();
    aim(this);
    native.winSync();
  }
}

declare module './win.js' {
  interface Win extends Synchronization {}
}

addMethods(Win, Synchronization);

// The addon frees the windows that are left. A rank can give up its locks alone, but any other open
// epoch needs calls that the other ranks may never make.
onFinalize(() => {
  for (const win of openWindows) {
    const { epochs } = win;
    if (epochs.access === Access.LockAll) win.unlockAll();
    if (epochs.access === Access.Lock) for (const rank of epochs.opened) win.unlock(rank);
    win.open('finalize');
    epochs.checkNoAccess();
    epochs.checkNotPosted();
  }
});
