import type { Request } from './request.js';

const SHORTEST_LIFE = 256;

const vacancies = (length: number): null[] => new Array<null>(length).fill(null);

/**
 * Requests by native handle. Storing a new object in an array that the collector has promoted costs
 * about as much as making it, so the array is replaced by a copy before it grows old.
 */
export class RequestTable {
  /** To read, and to clear entries in. It is another array after a `set`. */
  entries: (Request | null)[] = vacancies(16);
  #life = SHORTEST_LIFE;

  set(id: number, request: Request | null): void {
    if (--this.#life < 0 || id >= this.entries.length) this.#renew(id);
    this.entries[id] = request;
  }

  #renew(id: number): void {
    const { entries } = this;
    this.entries = id < entries.length ? entries.slice() : entries.concat(vacancies(id));
    this.#life = Math.max(SHORTEST_LIFE, this.entries.length);
  }
}
