/**
 * Between ranks of one host, the kernel takes longer to look up the pages of a long message than to
 * copy them. Huge pages cure that, but many systems give them only to memory that asks.
 */
import { readSwitch } from '../../loader/variables.js';
import { isAttached, native, onAttach } from '../addon.js';
import { outOfLine } from '../out-of-line.js';
import { bufferOf, fixedLengthOf, lengthOf } from './intrinsics.js';
import type { View } from './types.js';

declare module '../addon.js' {
  interface Addon {
    preferHugePages(first: Uint8Array, bytes: number): void;
    moveToHugePages(first: Uint8Array, from: number, to: number): number;
  }
}

/** A shorter message gains nothing. */
export const LONG_MESSAGE_BYTES = 2 ** 16;
const HUGE_PAGE_BYTES = 2 ** 21;
/** A buffer stays as it is until it has carried this much, and twice its length. */
const LEAST_TRAFFIC = 2 ** 23;
/** The bytes of messages that then pay for moving one byte, which costs more than sending it. */
const FIRST_PRICE = 4;

let isWanted: boolean | undefined;

onAttach(() => {
  if (readSwitch('NODE_MPI_HUGE_PAGES') === false) isWanted = false;
});

/** Otherwise the system gives them unasked, or has been told to give none. */
function areGivenOnRequest(): boolean {
  try {
    const { readFileSync } = process.getBuiltinModule('node:fs');
    return readFileSync('/sys/kernel/mm/transparent_hugepage/enabled', 'utf8').includes(
      '[madvise]',
    );
  } catch {
    return false;
  }
}

const shouldAsk = (): boolean => (isWanted ??= areGivenOnRequest());

/** For new memory, all of which is about to be written: it then takes far fewer page faults. */
export function aboutToFill(buffer: ArrayBufferLike): void {
  const bytes = buffer.byteLength;
  if (bytes >= 2 * HUGE_PAGE_BYTES && isAttached() && shouldAsk())
    native.preferHugePages(new Uint8Array(buffer, 0, 1), bytes);
}

/** Moves a buffer a little with each message, so that no call waits long for it. */
class Move {
  #credit: number;
  #price = FIRST_PRICE;
  #done = 0;

  constructor(readonly length: number) {
    this.#credit = -Math.max(2 * length, LEAST_TRAFFIC);
  }

  pay(buffer: ArrayBufferLike, bytes: number): void {
    this.#credit += Math.min(bytes, this.length);
    const pages = Math.floor(this.#credit / (this.#price * HUGE_PAGE_BYTES));
    if (pages < 1) return;
    this.#credit -= pages * this.#price * HUGE_PAGE_BYTES;
    const to = Math.min(this.length, this.#done + pages * HUGE_PAGE_BYTES);
    this.#done = native.moveToHugePages(new Uint8Array(buffer, 0, 1), this.#done, to);
    if (this.#done < this.length) return;
    // Parts that were not in memory get another chance, ever more seldom.
    this.#done = 0;
    this.#price *= FIRST_PRICE;
  }
}

/** `null` for a buffer whose length can change. */
const moves = new WeakMap<ArrayBufferLike, Move | null>();

/** A long message is about to go from or into `view`. */
export const noteLongMessage = outOfLine((view: View, bytes: number): void => {
  if (!shouldAsk() || lengthOf.call(view) === 0) return;
  const buffer = bufferOf.call(view);
  let move = moves.get(buffer);
  if (move === undefined) {
    const length = fixedLengthOf(buffer);
    moves.set(buffer, (move = length === null ? null : new Move(length)));
  }
  move?.pay(buffer, bytes);
});
