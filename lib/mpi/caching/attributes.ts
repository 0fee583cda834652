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
  /**
   * Called with a value before it is replaced or deleted, or its object is freed. If it throws, so
   * does that call, and the value and the object stay.
   */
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

interface Attribute {
  readonly value: unknown;
  /** Set while its delete callback runs, which may itself delete it or free its object. */
  leaving: boolean;
}

const attributes = new WeakMap<Handle, Map<Keyval, Attribute>>();

function store(object: Handle, key: Keyval, value: unknown): void {
  let held = attributes.get(object);
  if (held === undefined) {
    attributes.set(object, (held = new Map()));
    object.beforeFree(() => deleteAttributes(object));
  }
  held.set(key, { value, leaving: false });
}

function remove(object: Handle, key: Keyval): void {
  const held = attributes.get(object);
  const attribute = held?.get(key);
  if (held === undefined || attribute === undefined) return;
  if (!attribute.leaving) {
    attribute.leaving = true;
    try {
      key.dropped(attribute.value);
    } finally {
      attribute.leaving = false;
    }
  }
  held.delete(key);
}

function keysOf(object: Handle): Keyval[] {
  return [...(attributes.get(object)?.keys() ?? [])];
}

/** Deletes them all, the latest first, and then any that the callbacks have set. */
function deleteAttributes(object: Handle): void {
  for (let keys = keysOf(object); keys.length > 0; keys = keysOf(object)) {
    for (const key of keys.reverse()) remove(object, key);
  }
}

/**
 * For an object that goes whatever happens: a callback that throws does not keep the others from
 * running. Returns what was thrown.
 */
export function discardAttributes(object: Handle): unknown[] {
  const errors: unknown[] = [];
  for (const key of keysOf(object).reverse()) {
    try {
      remove(object, key);
    } catch (error) {
      errors.push(error);
    }
  }
  attributes.get(object)?.clear();
  return errors;
}

/** For a `dup`. If a callback throws, the values copied so far are deleted and `to` is freed. */
export function copyAttributes<H extends Handle>(
  from: Handle,
  to: H,
  free = (): void => to.free(),
): H {
  try {
    for (const [key, { value }] of [...(attributes.get(from) ?? [])]) {
      const copy = key.copied(value);
      if (copy !== undefined) store(to, key, copy);
    }
  } catch (error) {
    discardAttributes(to);
    free();
    throw error;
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
    return attributes.get(this)?.get(key)?.value as T | undefined;
  }

  /** `MPI_Comm_delete_attr`, `MPI_Type_delete_attr`, `MPI_Win_delete_attr` */
  deleteAttr<T>(this: Handle, key: Keyval<T>): void {
    open('deleteAttr', this, key);
    remove(this, key);
  }
}
