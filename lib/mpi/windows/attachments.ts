/** The arrays of a dynamic window. */
import { native } from '../../core/addon.js';
import type { Memory, View } from '../../core/buffers/types.js';
import { fail } from '../../errors/errors.js';
import { expose } from './creation.js';

declare module '../../core/addon.js' {
  interface Addon {
    winAttach(window: number, memory: View): number;
    winDetach(window: number, address: number): void;
    /** Whether another rank may have an access on its way that it checked against this one. */
    winHasVisitors(window: number): boolean;
  }
}

export class Attachments {
  readonly #window: number;
  readonly #attached = new Map<Memory, { view: View; address: number }>();
  /** Detached, but kept: an access that was checked before may yet arrive. */
  #lingering: View[] = [];

  constructor(window: number) {
    this.#window = window;
  }

  add(array: Memory, posted: boolean): number {
    const { view, room } = expose(array);
    if (room === 0) fail('MPI_ERR_SIZE', 'the array is empty, and so has no address.');
    const address = native.winAttach(this.#window, view);
    this.#attached.set(array, { view, address });
    this.sweep(posted);
    return address;
  }

  remove(array: Memory, posted: boolean): void {
    const entry = this.#attached.get(array);
    if (entry === undefined)
      fail('MPI_ERR_RMA_ATTACH', 'the array is not one that attach() was given.');
    native.winDetach(this.#window, entry.address);
    this.#attached.delete(array);
    this.#lingering.push(entry.view);
    this.sweep(posted);
  }

  /** In an exposure epoch, an access can arrive even after its origin has completed it. */
  sweep(posted: boolean): void {
    if (this.#lingering.length === 0 || posted || native.winHasVisitors(this.#window)) return;
    this.#lingering = [];
  }
}
