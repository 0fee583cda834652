import { isAttached, native } from '../../core/addon.js';
import {
  below,
  C_INT,
  checkInteger,
  checkIntegers,
  type Length,
  type Numbers,
} from '../../core/arguments.js';
import type { Summary } from '../../core/display.js';
import { TopologyComm } from './topology.js';

declare module '../../core/addon.js' {
  interface Addon {
    cartGet(comm: number): [dims: number[], periods: number[], coords: number[]];
    cartRank(comm: number, coords: number[]): number;
    cartCoords(comm: number, rank: number): number[];
    cartShift(comm: number, dimension: number, displacement: number): [number, number];
  }
}

interface Grid {
  readonly dims: readonly number[];
  readonly periods: readonly boolean[];
  readonly coords: readonly number[];
}

/**
 * Ranks on a grid, in row-major order. A rank's neighbors are, for each dimension in turn, the one
 * before it and the one after.
 */
export class CartComm extends TopologyComm {
  #grid: Grid | undefined;

  #gridFor(call: string): Grid {
    this.open(call);
    if (this.#grid === undefined) {
      const [dims, periods, coords] = native.cartGet(this.id).map((list) => Object.freeze(list));
      this.#grid = { dims, periods: Object.freeze(periods.map(Boolean)), coords };
    }
    return this.#grid;
  }

  /** The length of each dimension. `MPI_Cart_get`, `MPI_Cartdim_get` */
  get dims(): readonly number[] {
    return this.#gridFor('dims').dims;
  }

  /** Whether each dimension wraps round. `MPI_Cart_get` */
  get periods(): readonly boolean[] {
    return this.#gridFor('periods').periods;
  }

  /** This process's place on the grid. `MPI_Cart_get` */
  get coords(): readonly number[] {
    return this.#gridFor('coords').coords;
  }

  /** @internal */
  protected override summary(): Summary {
    const { rank, size } = this.shape;
    if (this.id < 0 || !isAttached()) return super.summary();
    return { rank, size, dims: this.dims, coords: this.coords };
  }

  /** @internal For a list with an entry for each dimension. */
  get dimensions(): Length {
    const length = this.shape.indegree / 2;
    return { length, because: `the grid has ${length} dimensions` };
  }

  /** The rank at `coords`, which wrap round in a periodic dimension. `MPI_Cart_rank` */
  rankOf(coords: Numbers): number {
    const { dims, periods } = this.#gridFor('rankOf');
    const place = checkIntegers(coords, 'coords', C_INT, this.dimensions).map((coord, d) =>
      periods[d]
        ? ((coord % dims[d]) + dims[d]) % dims[d]
        : checkInteger(coord, `coords[${d}]`, below(dims[d], 'MPI_ERR_ARG')),
    );
    return native.cartRank(this.id, place);
  }

  /** `MPI_Cart_coords` */
  coordsOf(rank: number): number[] {
    this.open('coordsOf');
    return native.cartCoords(
      this.id,
      checkInteger(rank, 'rank', below(this.shape.size, 'MPI_ERR_RANK')),
    );
  }

  /** Whom to receive from and send to, to move data `disp` steps along `dim`. `MPI_Cart_shift` */
  shift(dim: number, disp = 1): { source: number; dest: number } {
    const { dims, periods } = this.#gridFor('shift');
    checkInteger(dim, 'dim', below(dims.length, 'MPI_ERR_DIMS'));
    checkInteger(disp, 'disp', C_INT);
    // The same shift in small numbers, which cannot overflow in the library.
    const steps = periods[dim] ? disp % dims[dim] : Math.max(-dims[dim], Math.min(dims[dim], disp));
    const [source, dest] = native.cartShift(this.id, dim, steps);
    return { source, dest };
  }
}
