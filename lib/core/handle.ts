/** What every object that stands for one of MPI's has in common. */
import { context, enter, fail, type ErrorCode } from '../errors/errors.js';
import { isAttached } from './addon.js';
import { display, INSPECT, type Inspection, type Summary } from './display.js';

export const FREED = -1;

/**
 * Never freed by the garbage collector: a free can be collective, and finalizers do not run inside
 * a synchronous loop.
 */
export abstract class Handle {
  /** @internal The object's place in its native table; negative when it cannot be used. */
  declare id: number;
  #listeners: (() => void)[] | null = null;
  #lastUse: (() => void) | null = null;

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

  /** @internal Throws if it may not be freed now. */
  protected checkFreeable(): void {
    // Most objects always may.
  }

  /** @internal Runs `use` when this is about to be freed. If that throws, this stays as it is. */
  beforeFree(use: () => void): void {
    this.#lastUse = use;
  }

  /** @internal */
  prepareToFree(): void {
    if (this.#lastUse === null) return;
    if (isAttached()) this.checkFreeable();
    this.#lastUse();
  }

  /** Frees it; operations that have started still finish. A second call does nothing. */
  free(): void {
    if (this.id !== FREED) this.prepareToFree();
    if (this.id === FREED) return;
    enter('free');
    if (isAttached()) this.release();
    this.id = FREED;
    for (const listener of this.#listeners?.splice(0) ?? []) listener();
  }

  [Symbol.dispose](): void {
    this.free();
  }

  /** @internal What to call it when it is printed. */
  protected title(): string {
    // The bundler puts an underscore before the name of a class that refers to itself.
    return this.constructor.name.replace(/^_/, '');
  }

  /** @internal What to print of one that has not been freed. */
  protected summary(): Summary {
    return {};
  }

  /** @internal */
  [INSPECT](...inspection: Inspection): string | this {
    // A class's prototype is printed too, and has none of the fields.
    if (!(#listeners in this)) return this;
    return display(this.title(), this.id === FREED ? 'freed' : this.summary(), inspection);
  }
}

/** For a use of a freed handle: as the argument `name`, or else by reading the property `call`. */
export function failFreed(code: ErrorCode, name: string, call = context.call): never {
  context.call = call;
  return fail(code, `${name} has been freed.`);
}
