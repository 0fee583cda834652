/**
 * Which epochs a rank has open on a window, and the arrays that their accesses still use. Libraries
 * check the order of calls only in part, and an array may go only when a call in order has
 * completed its access.
 */
import { hold } from '../../core/buffers/pin.js';
import type { View } from '../../core/buffers/types.js';
import { wasDetached, type Witness } from '../../core/buffers/witness.js';
import { fail } from '../../errors/errors.js';

/** The kind of access epoch. */
export const enum Access {
  None,
  /** After a fence. It becomes an epoch only with the first access. */
  Fence,
  Start,
  Lock,
  LockAll,
}

/** A rank as the target of this one's accesses. */
export class Peer {
  /** Whether it is locked, or in the group of `start`. */
  open = false;
  /** Whether it is in `Epochs.busy`. */
  listed = false;
  /** The array of the latest access, which a loop of them need not hold again. */
  #latest: View | null = null;
  #witness: Witness | null = null;
  readonly #earlier: Witness[] = [];

  hold(array: View): void {
    if (array === this.#latest) return;
    const witness = hold(array);
    if (this.#witness !== null) this.#earlier.push(this.#witness);
    this.#latest = array;
    this.#witness = witness;
  }

  /** Returns whether all the arrays were still whole. */
  release(): boolean {
    let whole = !wasDetached(this.#witness);
    this.#latest = this.#witness = null;
    if (this.#earlier.length > 0 && this.#earlier.splice(0).some(wasDetached)) whole = false;
    return whole;
  }
}

export function failSync(detail: string): never {
  return fail('MPI_ERR_RMA_SYNC', detail);
}

export function failLostArray(): never {
  return fail(
    'MPI_ERR_BUFFER',
    'an array was detached while the window used it: it was transferred, or its WebAssembly ' +
      'memory grew.',
  );
}

export class Epochs {
  access = Access.None;
  /** Whether an access has been made since the last fence. */
  accessed = false;
  /** Whether an exposure epoch is open. */
  posted = false;
  /** The ranks that are `open`. */
  readonly opened = new Set<number>();
  readonly #peers: (Peer | undefined)[];
  readonly #busy: Peer[] = [];

  constructor(size: number) {
    this.#peers = new Array<Peer | undefined>(size).fill(undefined);
  }

  peer(rank: number): Peer {
    return (this.#peers[rank] ??= new Peer());
  }

  /** The peer, if `rank` has been accessed in this epoch: all else was checked then. */
  current(rank: number): Peer | null {
    const peer = typeof rank === 'number' ? this.#peers[rank] : undefined;
    if (peer === undefined || !peer.listed) return null;
    return peer.open || this.access === Access.LockAll || this.access === Access.Fence
      ? peer
      : null;
  }

  /** The peer for an access to `rank`, if the epoch allows one. */
  target(rank: number): Peer {
    const peer = this.peer(rank);
    if (!peer.open && this.access !== Access.LockAll && this.access !== Access.Fence) {
      this.#failClosed(rank);
    }
    if (!peer.listed) {
      peer.listed = true;
      this.#busy.push(peer);
    }
    return peer;
  }

  #failClosed(rank: number): never {
    if (this.access === Access.Start) failSync(`rank ${rank} is not in the group of start().`);
    if (this.access === Access.Lock)
      failSync(`rank ${rank} is not locked. Call lock(${rank}) first.`);
    return failSync('no epoch is open. Call fence(), lock(), lockAll() or start() first.');
  }

  /** For a call that only a lock allows. Without `rank`, any lock will do. */
  checkLocked(rank?: number): void {
    if (this.access === Access.LockAll) return;
    if (this.access !== Access.Lock) failSync('nothing is locked. Call lock() or lockAll() first.');
    if (rank !== undefined && !this.peer(rank).open) this.#failClosed(rank);
  }

  /** For a call that no access epoch may be open at. */
  checkNoAccess(): void {
    if (this.access === Access.Start)
      failSync('start() has not been closed. Call complete() first.');
    if (this.access === Access.LockAll) failSync('all ranks are locked. Call unlockAll() first.');
    if (this.access === Access.Lock) {
      const [rank] = this.opened;
      failSync(`rank ${rank} is locked. Call unlock(${rank}) first.`);
    }
    this.checkFenced();
  }

  checkFenced(): void {
    if (this.access === Access.Fence && this.accessed) {
      failSync('accesses since the last fence are not complete. Call fence() first.');
    }
  }

  checkNotPosted(): void {
    if (this.posted) failSync('post() has not been closed. Call wait() first.');
  }

  open(access: Access, rank: number): void {
    this.access = access;
    this.peer(rank).open = true;
    this.opened.add(rank);
  }

  unlock(rank: number): void {
    this.peer(rank).open = false;
    this.opened.delete(rank);
    if (this.opened.size === 0) this.access = Access.None;
    this.release(rank);
  }

  /** Ends the access epoch, whose accesses are all complete. */
  close(next: Access): void {
    if (this.opened.size > 0) {
      for (const rank of this.opened) this.peer(rank).open = false;
      this.opened.clear();
    }
    this.access = next;
    this.accessed = false;
    this.releaseAll();
  }

  /** The accesses to `rank` no longer use their arrays. */
  release(rank: number): void {
    if (!this.peer(rank).release()) failLostArray();
  }

  releaseAll(): void {
    let whole = true;
    for (let peer = this.#busy.pop(); peer !== undefined; peer = this.#busy.pop()) {
      peer.listed = false;
      if (!peer.release()) whole = false;
    }
    if (!whole) failLostArray();
  }
}
