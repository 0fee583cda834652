/**
 * Values that a library of the user's keeps on an object. They are JavaScript values, which no other
 * language could read, so they are held here and not by MPI.
 */
import { checkOptions } from '../../core/arguments.js';
import { failFreed, FREED, Handle } from '../../core/handle.js';
import { enter, fail, failType } from '../../errors/errors.js';

export interface KeyvalOptions<T> {
  /** Gives the value for a duplicate of the object. Without it, or for `undefined`, there is none. */
  readonly copy?: (value: T) => T | undefined;
  /** Called with a value when it is replaced or deleted, or its object is freed. */
  readonly delete?: (value: T) => void;
}

/** A key for attributes with values of type `T`. */
export class Keyval<T = unknown> extends Handle {
  readonly #callbacks: { copy?(value: T): T | undefined; delete?(value: T): void };

  private constructor(callbacks: KeyvalOptions<T>) {
    super(0);
    this.#callbacks = callbacks;
  }

  /** `MPI_Comm_create_keyval`, `MPI_Type_create_keyval`, `MPI_Win_create_keyval` */
  static create<T = unknown>(options: KeyvalOptions<T> = {}): Keyval<T> {
    enter('Keyval.create');
    const callbacks = { ...checkOptions(options, ['copy', 'delete']) };
    for (const [name, callback] of Object.entries(callbacks)) {
      if (callback !== undefined && typeof callback !== 'function')
        failType(name, 'a function', callback);
    }
    return new Keyval(callbacks);
  }

  /** @internal */
  copied(value: T): T | undefined {
    return this.#callbacks.copy?.(value);
  }

  /** @internal */
  dropped(value: T): void {
    this.#callbacks.delete?.(value);
  }

  /**
   * Ends its use; values that are set stay until their objects are freed. `MPI_Comm_free_keyval`,
   * `MPI_Type_free_keyval`, `MPI_Win_free_keyval`
   */
  override free(): void {
    super.free();
  }

  /** @internal */
  protected release(): void {
    // There is no native object.
  }
}

const attributes = new WeakMap<Handle, Map<Keyval, unknown>>();

/** Deletes all of an object's attributes, the latest first. */
export function deleteAttributes(object: Handle): void {
  const held = [...(attributes.get(object) ?? [])].reverse();
  attributes.delete(object);
  for (const [key, value] of held) key.dropped(value);
}

function store(object: Handle, key: Keyval, value: unknown): void {
  let held = attributes.get(object);
  if (held === undefined) {
    attributes.set(object, (held = new Map()));
    object.onFree(() => deleteAttributes(object));
  }
  held.set(key, value);
}

function remove(object: Handle, key: Keyval): void {
  const held = attributes.get(object);
  const value = held?.get(key);
  if (held?.delete(key)) key.dropped(value);
}

/** For a `dup`. */
export function copyAttributes<H extends Handle>(from: Handle, to: H): H {
  for (const [key, value] of attributes.get(from) ?? []) {
    const copy = key.copied(value);
    if (copy !== undefined) store(to, key, copy);
  }
  return to;
}

function open(call: string, object: Handle, key: unknown): void {
  enter(call);
  if (object.id === FREED) failFreed('MPI_ERR_ARG', 'the object');
  if (!(key instanceof Keyval)) failType('key', 'a Keyval', key);
  if (key.id === FREED) fail('MPI_ERR_KEYVAL', 'the key has been freed.');
}

export class Attributes {
  /** `MPI_Comm_set_attr`, `MPI_Type_set_attr`, `MPI_Win_set_attr` */
  setAttr<T>(this: Handle, key: Keyval<T>, value: NoInfer<T>): void {
    open('setAttr', this, key);
    remove(this, key);
    store(this, key, value);
  }

  /** `undefined` if it is not set. `MPI_Comm_get_attr`, `MPI_Type_get_attr`, `MPI_Win_get_attr` */
  getAttr<T>(this: Handle, key: Keyval<T>): T | undefined {
    open('getAttr', this, key);
    return attributes.get(this)?.get(key) as T | undefined;
  }

  /** `MPI_Comm_delete_attr`, `MPI_Type_delete_attr`, `MPI_Win_delete_attr` */
  deleteAttr<T>(this: Handle, key: Keyval<T>): void {
    open('deleteAttr', this, key);
    remove(this, key);
  }
}
