import { Intracomm } from '../../index.js';
import { everywhere, together } from './agreement.js';
import { announce } from '../announce.js';
import {
  readAxes,
  readElement,
  readExact,
  readPath,
  readRoot,
  readSettings,
  readShape,
} from './arguments.js';
import { checkedIndex, fillBlock, isInside } from './cells.js';
import { Distribution } from './distribution.js';
import { apartFrom, ELEMENTS, holdsBigints, isArrayOf, newArray, shareMemory } from './elements.js';
import { explain, fail, failType, refuse, show } from './errors.js';
import { allocateBlock, Family, foundFamily } from './family.js';
import { loadBlocks, loadHeader, saveBlocks } from './files.js';
import { Halo } from './halo.js';
import { extremeOf, sumOver } from './reductions.js';
import type {
  CopyOptions,
  DistArrayOptions,
  HaloExchange,
  SumOptions,
  TypedArray,
  TypedArrayClass,
} from './types.js';
import { permute } from './views.js';

function checkComm(call: string, comm: unknown): void {
  if (comm instanceof Intracomm) return;
  refuse(call, null, `comm must be an Intracomm, but is ${show(comm)}.`);
}

/**
 * An array of any number of axes, of which each rank holds one block. Every method but `index` and
 * `fill` is collective. It is also a buffer, of the cells of this rank's block.
 */
export class DistArray<T extends TypedArray = TypedArray> {
  /** The shape of the whole array. */
  readonly globalShape: readonly number[];
  /** Into how many blocks each axis is cut. They go to the first ranks, in row-major order. */
  readonly dims: readonly number[];
  /** The shape of this rank's block: all zeros if it is empty. */
  readonly shape: readonly number[];
  /** The global indices of the block's first cell. */
  readonly start: readonly number[];
  /** The block inside its halo, in row-major order. */
  readonly data: T;
  /** How many elements of `data` lie between neighbours along each axis. */
  readonly stride: readonly number[];
  /** The place in `data` of the block's first cell. */
  readonly offset: number;

  readonly #family: Family;
  readonly #serial: number;
  #halo: Halo | null = null;
  #freed = false;

  private constructor(family: Family, data: TypedArray) {
    if (!(family instanceof Family)) {
      refuse('create', null, 'use DistArray.create(), not new DistArray().');
    }
    const { shape, dims, box, view } = family.distribution;
    // Copies, since V8 reads a frozen array more slowly.
    const frozen = (list: readonly number[]) => Object.freeze([...list]);
    this.globalShape = frozen(shape);
    this.dims = frozen(dims);
    this.shape = frozen(view.shape);
    this.start = frozen(box?.start ?? view.shape);
    this.data = data as T;
    this.stride = frozen(view.stride);
    this.offset = view.offset;
    this.#family = family;
    this.#serial = family.join();
    // The halo's requests are bound to `data`, so swapping two arrays' data would go unnoticed.
    for (const key of Object.keys(this)) Object.defineProperty(this, key, { writable: false });
  }

  /** A new array of zeros, dealt to the ranks of `comm`. */
  static create<T extends TypedArray>(
    comm: Intracomm,
    type: TypedArrayClass<T>,
    shape: readonly number[],
    options?: DistArrayOptions<T>,
  ): DistArray<T> {
    checkComm('create', comm);
    const { family, data } = foundFamily(comm, 'create', () => {
      const [element, lengths] = [readElement(type), readShape(shape)];
      return { element, shape: lengths, settings: readSettings(options, lengths.length) };
    });
    return new DistArray(family, data);
  }

  /** The array in a NumPy `.npy` file, in the typed array of the file's dtype. */
  static load<T extends TypedArray = TypedArray>(
    comm: Intracomm,
    path: string | URL,
    options?: DistArrayOptions<T>,
  ): DistArray<T> {
    checkComm('load', comm);
    const { terms: name } = together(comm, 'load', () => ({ terms: readPath(path) }));
    const header = loadHeader(comm, name);
    const { family, data } = foundFamily(comm, 'load', () => ({
      element: ELEMENTS[header.element],
      shape: header.shape,
      settings: readSettings(options, header.shape.length),
    }));
    const array = new DistArray<T>(family, data);
    try {
      loadBlocks(family, data, name, header);
    } catch (error) {
      array.free();
      throw error;
    }
    return array;
  }

  /** A new array with the same type, distribution and options. It calls `allocate` again. */
  like(): DistArray<T> {
    const family = this.#open('like');
    const data = everywhere(family.comm, 'like', () => {
      const block = allocateBlock(family.element, family.distribution, family.settings);
      if (shareMemory(block, this.data)) {
        fail('MPI_ERR_BUFFER', "allocate returned this array's own memory again.");
      }
      return block;
    });
    return new DistArray(family, data);
  }

  /** The place in `data` of a cell, by its local indices. -1 and `shape[axis]` are in the halo. */
  index(...indices: number[]): number {
    const { distribution } = this.#family;
    const { view, halo } = distribution;
    const { shape, stride } = view;
    const axes = indices.length;
    // Up to three axes without a loop, so that V8 need not make the list.
    if (
      axes === shape.length &&
      axes >= 1 &&
      axes <= 3 &&
      isInside(indices[0], shape[0], halo[0])
    ) {
      const inLine = view.offset + indices[0] * stride[0];
      if (axes === 1) return inLine;
      if (isInside(indices[1], shape[1], halo[1])) {
        const inPlane = inLine + indices[1] * stride[1];
        if (axes === 2) return inPlane;
        if (isInside(indices[2], shape[2], halo[2])) return inPlane + indices[2];
      }
    }
    return checkedIndex(distribution, ...indices);
  }

  /** Sets each cell of this rank's block to `valueAt` of its global indices. */
  fill(valueAt: (...indices: number[]) => T[number]): this {
    const { distribution, element } = this.#open('fill');
    try {
      this.#checkIdle('the array');
      fillBlock(distribution, this.data, valueAt, holdsBigints(element) ? 'bigint' : 'number');
    } catch (error) {
      throw explain('fill', error);
    }
    return this;
  }

  /** Fills the halo from the neighbours. Beyond an edge that is not periodic, it is left alone. */
  exchange(): void {
    this.#idleHalo('exchange').exchange();
  }

  /** Starts `exchange`. Until it ends, leave alone the halo, and change no cell that is sent. */
  iexchange(): HaloExchange {
    return this.#idleHalo('iexchange').begin();
  }

  /** Copies the cells into an array of any distribution, and returns that. `MPI_Alltoallw` */
  copyTo(other: DistArray<T>, options?: CopyOptions): DistArray<T> {
    const family = this.#open('copyTo');
    const { plan, source } = together(family.comm, 'copyTo', () => {
      const { distribution: target } = this.#partner(other);
      other.#checkIdle('the other array');
      const axes = readAxes(options, this.globalShape.length);
      const needed = permute(this.globalShape, axes);
      if (needed.join() !== target.shape.join()) {
        const shapes = `${show(target.shape)}, but the copy has ${show(needed)}`;
        fail('MPI_ERR_DIMS', `the other array has the shape ${shapes}.`);
      }
      const targetRanks = family.ranksIn(other.#family);
      return {
        terms: `an array with dims [${target.dims.join(', ')}], { axes: [${axes.join(', ')}] }`,
        plan: family.planFor({ source: family.distribution, target, axes, targetRanks }),
        source: apartFrom(this.data, other.data),
      };
    });
    plan.run(source, other.data);
    return other;
  }

  /** Deals out the root's `whole`, which has all cells in row-major order. Others pass `null`. */
  scatter(whole: T | null, root: number): this {
    const family = this.#open('scatter');
    const { comm, element, distribution } = family;
    const { plan, source } = together(comm, 'scatter', () => {
      const from = Distribution.whole(distribution.shape, readRoot(root, comm.size), comm.rank);
      this.#checkIdle('the array');
      const given = comm.rank === root ? whole : newArray(element, 0);
      if (!isArrayOf(element, given)) failType('whole', `a ${element.name} on the root`, given);
      if (given.length !== from.length) {
        const cells = `${show(distribution.shape)} has ${from.length} cells`;
        fail('MPI_ERR_COUNT', `whole has ${given.length} elements, but an array of ${cells}.`);
      }
      return {
        terms: `whole, ${root}`,
        plan: family.planBetween(from, distribution),
        source: apartFrom(given, this.data),
      };
    });
    plan.run(source, this.data);
    return this;
  }

  /** All cells in row-major order on the root; `null` on the other ranks. */
  gather(root: number): T | null {
    const family = this.#open('gather');
    const { comm, element, distribution } = family;
    const { plan, whole } = together(comm, 'gather', () => {
      const to = Distribution.whole(distribution.shape, readRoot(root, comm.size), comm.rank);
      return {
        terms: `${root}`,
        plan: family.planBetween(distribution, to),
        whole: allocateBlock(element, to, {}),
      };
    });
    plan.run(this.data, whole);
    return comm.rank === root ? (whole as T) : null;
  }

  /** The sum of all cells, as a double; of bigints, the exact sum. */
  sum(options?: SumOptions): T[number] {
    const read = () => ({ a: this, b: null, exact: readExact(options) });
    return sumOver(this.#open('sum'), 'sum', read);
  }

  /** The sum of the products with an array that has the same blocks. */
  dot(other: DistArray<T>, options?: SumOptions): T[number] {
    const family = this.#open('dot');
    return sumOver(family, 'dot', () => {
      if (this.#partner(other) !== family) {
        const [own, others] = [this, other].map(
          ({ globalShape, dims }) => `${show(globalShape)} in ${show(dims)} blocks`,
        );
        if (own !== others || family.ranksIn(other.#family) !== null) {
          const advice = 'Use like() and copyTo() to give each rank the same cells of both';
          fail('MPI_ERR_DIMS', `this array is ${own}, and the other ${others}. ${advice}.`);
        }
      }
      return { a: this, b: other, exact: readExact(options) };
    });
  }

  /** The smallest cell, as `Math.min` would give it: NaN if any cell is. */
  min(): T[number] {
    return extremeOf(this.#open('min'), 'min', this);
  }

  /** The largest cell, as `Math.max` would give it: NaN if any cell is. */
  max(): T[number] {
    return extremeOf(this.#open('max'), 'max', this);
  }

  /** Writes a NumPy `.npy` file. A file of that name stays whole until the new one replaces it. */
  save(path: string | URL): void {
    const family = this.#open('save');
    const { terms: name } = together(family.comm, 'save', () => ({ terms: readPath(path) }));
    saveBlocks(family, this.data, name);
  }

  /** Frees MPI's objects, once a pending exchange has ended. `data` stays valid. */
  free(): void {
    if (this.#freed) return;
    this.#freed = true;
    this.#halo?.free();
    this.#family.leave();
  }

  [Symbol.dispose](): void {
    this.free();
  }

  /** Why the array can't be used, or null. */
  #defect(): string | null {
    if (this.#freed) return 'has been freed.';
    if (this.data.length === this.#family.distribution.length) return null;
    return 'has lost its memory, which was transferred, resized or grown.';
  }

  #open(call: string): Family {
    const defect = this.#defect();
    return defect === null ? this.#family : refuse(call, 'MPI_ERR_BUFFER', `the array ${defect}`);
  }

  #checkIdle(name: string): void {
    if (this.#halo?.pending) {
      fail('MPI_ERR_REQUEST', `${name} is in an iexchange(). Await it or wait for it first.`);
    }
  }

  #idleHalo(call: string): Halo {
    const family = this.#open(call);
    try {
      this.#checkIdle('the array');
    } catch (error) {
      throw explain(call, error);
    }
    return (this.#halo ??= new Halo(family, this.data, this.#serial));
  }

  /** The family of the other array in a call on two. */
  #partner(other: DistArray<T>): Family {
    if (!(#family in Object(other))) failType('other', 'a DistArray', other);
    const defect = other.#defect();
    if (defect !== null) fail('MPI_ERR_BUFFER', `the other array ${defect}`);
    const [own, others] = [this.#family.element.name, other.#family.element.name];
    if (own !== others)
      fail('MPI_ERR_TYPE', `this array is of ${own}, but the other of ${others}.`);
    return other.#family;
  }
}

announce(DistArray, 'DistArray', ['create', 'load']);
// prettier-ignore
announce(DistArray.prototype, 'DistArray', [
  'like', 'exchange', 'iexchange', 'copyTo', 'scatter', 'gather', 'sum', 'dot', 'min', 'max', 'save',
  'free',
]);
