/** Pending receives, filed so that the one to which MPI would give a message is found at once. */
import { ANY_SOURCE, ANY_TAG } from '../../core/constants.js';
import { List, type Linked } from '../../mpi/awaiting/list.js';

export interface Posted<T> extends Linked<T> {
  readonly source: number;
  readonly tag: number;
  /** Rises in the order of posting. */
  readonly order: number;
}

export class Patterns<T extends Posted<T>> {
  /** The receives that have the same source and tag, wildcards included. No list is empty. */
  readonly #lists = new Map<number, List<T>>();
  #cursor = this.#lists.values();

  constructor(private readonly peers: number) {}

  /** How many different pairs of source and tag are waited for. */
  get size(): number {
    return this.#lists.size;
  }

  add(receive: T): void {
    const key = this.#key(receive.source, receive.tag);
    let list = this.#lists.get(key);
    if (!list) this.#lists.set(key, (list = new List<T>()));
    list.push(receive);
  }

  remove(receive: T): void {
    const key = this.#key(receive.source, receive.tag);
    const list = this.#lists.get(key);
    list?.remove(receive);
    if (list?.size === 0) this.#lists.delete(key);
  }

  /** The receive that was posted first among those that match this envelope. */
  earliest(source: number, tag: number): T | null {
    const bySource = earlier(this.#first(source, tag), this.#first(source, ANY_TAG));
    const fromAny = earlier(this.#first(ANY_SOURCE, tag), this.#first(ANY_SOURCE, ANY_TAG));
    return earlier(bySource, fromAny);
  }

  /** The first receive of each pattern in turn, for ever. There must be one. */
  next(): T {
    const list = this.#cursor.next().value ?? (this.#cursor = this.#lists.values()).next().value;
    return list?.first as T;
  }

  inOrder(): T[] {
    const all = [...this.#lists.values()].flatMap((list) => list.toArray());
    return all.sort((a, b) => a.order - b.order);
  }

  #first(source: number, tag: number): T | null {
    return this.#lists.get(this.#key(source, tag))?.first ?? null;
  }

  #key(source: number, tag: number): number {
    return Math.max(tag + 1, 0) * (this.peers + 1) + Math.max(source + 1, 0);
  }
}

function earlier<T extends Posted<T>>(a: T | null, b: T | null): T | null {
  return a === null || (b !== null && b.order < a.order) ? b : a;
}
