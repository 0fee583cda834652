/** What every object that stands for one of MPI's has in common. */
import { context, enter, fail, type ErrorCode } from '../errors/errors.js';
import { isAttached } from './addon.js';

export const FREED = -1;

/**
 * Never freed by the garbage collector: a free can be collective, and finalizers do not run inside
 * a synchronous loop.
 */
export abstract class Handle {
  /** @internal The object's place in its native table; negative when it cannot be used. */
  declare id: number;
  #listeners: (() => void)[] | null = null;

  /** @internal */
  constructor(id: number) {
    this.id = id;
  }

  /** @internal Frees the native object. Throws if that is not allowed. */
  protected abstract release(): void;

  /** @internal Runs `listener` when this has been freed. */
  onFree(listener: () => void): void {
    (this.#listeners ??= []).push(listener);
  }

  /** Frees it; operations that have started still finish. A second call does nothing. */
  free(): void {
    if (this.id === FREED) return;
    enter('free');
    if (isAttached()) this.release();
    this.id = FREED;
    for (const listener of this.#listeners?.splice(0) ?? []) listener();
  }

  [Symbol.dispose](): void {
    this.free();
  }
}

/** For a use of a freed handle: as the argument `name`, or else by reading the property `call`. */
export function failFreed(code: ErrorCode, name: string, call = context.call): never {
  context.call = call;
  return fail(code, `${name} has been freed.`);
}
