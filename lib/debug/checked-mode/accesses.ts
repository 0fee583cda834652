/** Watches the origin buffers of one-sided accesses, until a synchronization completes them. */
import type { View } from '../../core/buffers/types.js';
import { Form, Slot } from '../../core/frame.js';
import { core, frame, intercept, interceptEach, keysOf } from '../interception/core.js';
import { Use } from './buffers.js';
import { describeCall } from './calls.js';
import { enroll, Operation } from './operations.js';
import { hasArray, spellContents } from './terms.js';

/** The later accesses of a longer epoch go unwatched. */
const MOST_WATCHED = 4096;

const ACCESSES = {
  winPut: { reads: true, writes: false },
  winAccumulate: { reads: true, writes: false },
  winGet: { reads: false, writes: true },
  winGetAccumulate: { reads: true, writes: true },
  winFetchAndOp: { reads: true, writes: true },
  winCompareAndSwap: { reads: false, writes: true },
} as const;

const COMPLETING_ONE = ['winUnlock', 'winFlush', 'winFlushLocal'] as const;
const COMPLETING_ALL = [
  'winFence',
  'winComplete',
  'winUnlockAll',
  'winFlushAll',
  'winFlushLocalAll',
] as const;

interface Watched {
  readonly use: Use;
  readonly target: number;
  /** Whether it is no request's, whose record would dispose of it. */
  readonly isOwn: boolean;
}

/** By window, unless that was made by native code. */
const incomplete = new Map<number, Watched[]>();
/** The windows that native code has a handle of, and may synchronize unseen. */
const shared = new Set<number>();
/** What other ranks may read as soon as a synchronization ends, before a detour is copied there. */
const exposed = new WeakSet<ArrayBufferLike>();

function watchAccess(name: keyof typeof ACCESSES, args: View[], access: () => void): void {
  const watched = incomplete.get(frame[Slot.Comm]);
  if (watched === undefined || watched.length >= MOST_WATCHED) return access();
  const { SEND, RECV } = core;
  const { reads, writes } = ACCESSES[name];
  const [form, target] = [frame[Slot.Form] as Form, frame[Slot.Dest]];
  const call = describeCall(`${spellContents(writes ? RECV : SEND)}, rank ${target}`);
  const uses = [
    ...(reads && hasArray(SEND) ? [new Use(SEND, args[0], false, call)] : []),
    ...(writes ? [new Use(RECV, args[1], true, call)] : []),
  ];
  const isOwn = form === Form.Blocking;
  for (const use of uses) {
    use.isOrigin = true;
    use.checkUnused();
  }
  if (name === 'winGet' && isOwn && !exposed.has(args[1].buffer)) args[1] = uses[0].divert(RECV);
  access();
  for (const use of uses) watched.push({ use, target, isOwn });
  if (isOwn) return uses.forEach((use) => (use.retain(), use.hold()));
  const operation = new Operation(call, uses);
  enroll(frame[Slot.Result], form, operation);
  operation.owed = false;
}

/** The buffers are compared first: afterwards other ranks may write to those inside a window. */
function completing<T>(window: number, target: number | null, synchronize: () => T): T {
  const watched = incomplete.get(window) ?? [];
  const isDone = (each: Watched): boolean => target === null || each.target === target;
  const done = watched.filter(isDone);
  for (const { use } of done) use.checkUnchanged();
  const result = synchronize();
  if (done.length === 0) return result;
  incomplete.set(
    window,
    watched.filter((each) => !isDone(each)),
  );
  for (const { use, isOwn } of done) {
    use.release();
    use.deliver(Infinity);
    if (isOwn) use.dispose();
  }
  return result;
}

function share(window: number): void {
  shared.add(window);
  for (const { use } of incomplete.get(window) ?? []) use.release();
}

export function watchAccesses(): void {
  const opened = (id: number): number => (incomplete.set(id, []), shared.delete(id), id);
  intercept((inner) => ({
    winCreate(comm, agreement, memory, info) {
      exposed.add(memory.buffer);
      return opened(inner.winCreate(comm, agreement, memory, info));
    },
    winAllocate: (...args) => opened(inner.winAllocate(...args)),
    winAllocateShared(...args) {
      const made = inner.winAllocateShared(...args);
      opened(made[0]);
      return made;
    },
    winCreateDynamic: (...args) => opened(inner.winCreateDynamic(...args)),
    winAttach: (id, memory) => (exposed.add(memory.buffer), inner.winAttach(id, memory)),
    winMemory(...args) {
      const memory = inner.winMemory(...args);
      if (memory !== null) exposed.add(memory);
      return memory;
    },
    winToFortran: (id) => (share(id), inner.winToFortran(id)),
    winFree(id) {
      completing(id, null, () => inner.winFree(id));
      incomplete.delete(id);
    },
  }));
  interceptEach(keysOf(ACCESSES), (inner, name) => (...args) => {
    if (shared.has(frame[Slot.Comm])) return inner(...args);
    return watchAccess(name, args as View[], () => inner(...args));
  });
  interceptEach(
    COMPLETING_ONE,
    (inner) => () => completing(frame[Slot.Comm], frame[Slot.Dest], inner),
  );
  interceptEach(COMPLETING_ALL, (inner) => () => completing(frame[Slot.Comm], null, inner));
}
