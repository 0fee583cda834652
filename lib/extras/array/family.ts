/** What an array shares with those that `like()` makes of it. */
import type { Intracomm } from '../../index.js';
import { everywhere, together } from './agreement.js';
import type { Settings } from './arguments.js';
import { Distribution } from './distribution.js';
import { isArrayOf, newArray, type Element } from './elements.js';
import { fail, failType, Mistake, show } from './errors.js';
import { chooseGrid } from './grid.js';
import { Redistribution, type Route } from './redistribution.js';
import type { TypedArray } from './types.js';

const PLANS_KEPT = 8;

/** The memory for this rank's block and halo. */
export function allocateBlock(
  element: Element,
  { length, view }: Distribution,
  { allocate }: Partial<Settings>,
): TypedArray {
  if (allocate === undefined) {
    try {
      return newArray(element, length);
    } catch (cause) {
      const detail = `can't allocate the ${element.name}(${length}) for ${show(view.shape)} cells.`;
      throw new Mistake('MPI_ERR_NO_MEM', detail, { cause });
    }
  }
  const data: unknown = allocate(length);
  if (!isArrayOf(element, data)) failType('the result of allocate', `a ${element.name}`, data);
  if (data.length !== length) {
    fail('MPI_ERR_BUFFER', `allocate(${length}) returned ${data.length} elements.`);
  }
  return data;
}

export class Family {
  #made = 0;
  #alive = 0;
  /** The most recently used comes last. */
  readonly #plans = new Map<string, Redistribution>();

  /** `comm` is the family's own, so that its messages never meet the program's. */
  constructor(
    readonly comm: Intracomm,
    readonly element: Element,
    readonly distribution: Distribution,
    readonly settings: Settings,
  ) {}

  /** Counts a new array in, and gives its serial number. */
  join(): number {
    this.#alive++;
    return this.#made++;
  }

  leave(): void {
    if (--this.#alive > 0) return;
    for (const plan of this.#plans.values()) plan.free();
    this.#plans.clear();
    this.comm.free();
  }

  /** Each rank's number in the other's communicator; null if it is the same. */
  ranksIn({ comm }: Family): number[] | null {
    const likeness = comm === this.comm ? 'ident' : this.comm.compare(comm);
    if (likeness === 'unequal') {
      fail('MPI_ERR_COMM', 'the two arrays must be on communicators with the same processes.');
    }
    if (likeness !== 'similar') return null;
    using own = this.comm.group();
    using other = comm.group();
    const ranks = Array.from({ length: comm.size }, (_, rank) => rank);
    return own.translateRanks(ranks, other) as number[];
  }

  /** For two distributions on this communicator, with their axes in the same order. */
  planBetween(source: Distribution, target: Distribution): Redistribution {
    return this.planFor({ source, target, axes: [...source.shape.keys()], targetRanks: null });
  }

  /** Made without communication, so the ranks need not keep the same ones. */
  planFor(route: Route): Redistribution {
    const key = [route.source.key, route.target.key, route.axes, route.targetRanks].join(';');
    const plan = this.#plans.get(key) ?? new Redistribution(this.comm, this.element, route);
    this.#plans.delete(key);
    this.#plans.set(key, plan);
    if (this.#plans.size > PLANS_KEPT) {
      const [[oldestKey, oldest]] = this.#plans;
      oldest.free();
      this.#plans.delete(oldestKey);
    }
    return plan;
  }
}

/** What `create` or `load` is asked to make. */
interface Design {
  readonly element: Element;
  readonly shape: readonly number[];
  readonly settings: Settings;
}

function spell({ element, shape, settings: { halo, corners, periods, dims } }: Design): string {
  const list = (values: readonly unknown[]) => `[${values.join(', ')}]`;
  const options = `corners: ${corners}, periods: ${list(periods)}, dims: ${list(dims)}`;
  return `${element.name}, ${list(shape)}, { halo: ${list(halo)}, ${options} }`;
}

/** A new family, and the memory of its first array. `read` checks the arguments. Collective. */
export function foundFamily(comm: Intracomm, call: string, read: () => Design) {
  const { element, shape, settings } = together(comm, call, () => {
    const design = read();
    return { ...design, terms: spell(design) };
  });
  const { distribution, data } = everywhere(comm, call, () => {
    const dims = chooseGrid(shape, settings.halo, settings.dims, comm.size);
    const distribution = new Distribution(shape, dims, settings.halo, comm.rank);
    return { distribution, data: allocateBlock(element, distribution, settings) };
  });
  return { family: new Family(comm.dup(), element, distribution, settings), data };
}
