/** Laying ranks out on a grid or a graph. */
import { native } from '../../core/addon.js';
import {
  below,
  checkBoolean,
  checkInteger,
  checkIntegers,
  checkList,
  checkOptions,
  NATURAL_INT,
  POSITIVE_INT,
  sameLengthAs,
  type Length,
  type Numbers,
} from '../../core/arguments.js';
import { infoList, type Info } from '../../core/info.js';
import { addMethods } from '../../core/mixin.js';
import { enter, fail } from '../../errors/errors.js';
import { hasFault } from '../../vendors/index.js';
import { openBlocking } from '../collectives/common.js';
import { adoptComm } from '../communicators/adopt.js';
import { SELF_ID } from '../communicators/comm.js';
import { Intracomm } from '../communicators/intracomm.js';
import { CartComm } from './cart.js';
import type { DistGraphComm, GraphComm } from './graphs.js';

type Weights = number[] | null;

declare module '../../core/addon.js' {
  interface Addon {
    dimsCreate(nodes: number, dims: number[]): number[];
    cartCreate(comm: number, dims: number[], periods: number[], reorder: boolean): number | null;
    cartMap(comm: number, dims: number[], periods: number[]): number | null;
    cartSub(comm: number, keep: number[]): number | null;
    graphCreate(comm: number, index: number[], edges: number[], reorder: boolean): number | null;
    graphMap(comm: number, index: number[], edges: number[]): number | null;
    distGraphCreateAdjacent(
      comm: number,
      sources: number[],
      sourceWeights: Weights,
      destinations: number[],
      destinationWeights: Weights,
      info: string[],
      reorder: boolean,
    ): number;
    distGraphCreate(
      comm: number,
      sources: number[],
      degrees: number[],
      destinations: number[],
      weights: Weights,
      info: string[],
      reorder: boolean,
    ): number;
  }
}

export interface ReorderOptions {
  /** Whether the library may give processes other ranks, to suit the machine. Default: no. */
  readonly reorder?: boolean;
}

export interface CartOptions extends ReorderOptions {
  /** Whether each dimension wraps round. By default none does. */
  readonly periods?: readonly boolean[];
}

/** A graph has weights on all ranks or on none. */
export interface AdjacentOptions extends ReorderOptions {
  readonly sourceWeights?: Numbers;
  readonly destinationWeights?: Numbers;
  readonly info?: Info;
}

export interface DistGraphOptions extends ReorderOptions {
  /** One for each destination. */
  readonly weights?: Numbers;
  readonly info?: Info;
}

/** A tuple of `Count` numbers, if the compiler knows that to be a small whole number. */
type Tuple<Count extends number, Made extends number[] = []> = number extends Count
  ? number[]
  : Made['length'] extends Count
    ? Made
    : Made['length'] extends 16
      ? number[]
      : Tuple<Count, [...Made, number]>;

/** What `dimsCreate` gives for a number of dimensions, or for a list of them. */
type Dims<Given extends number | Numbers> = Given extends number
  ? Tuple<Given>
  : Given extends readonly number[]
    ? Tuple<Given['length']>
    : number[];

const MOST_DIMENSIONS = 1024;

const product = (list: number[]): number => list.reduce((a, b) => a * b, 1);
const reorderOf = ({ reorder = false }: ReorderOptions): boolean =>
  checkBoolean(reorder, 'reorder');

function checkFlags(flags: unknown, name: string, needed: Length): number[] {
  return checkList(flags, name, checkBoolean, needed).map(Number);
}

function checkRanks(comm: Intracomm, ranks: Numbers, name: string, needed?: Length): number[] {
  return checkIntegers(ranks, name, below(comm.shape.size, 'MPI_ERR_RANK'), needed);
}

function checkWeights(
  weights: Numbers,
  name: string,
  edges: number[],
  edgesName: string,
): number[] {
  return checkIntegers(weights, name, NATURAL_INT, sameLengthAs(edges, edgesName));
}

function checkFits({ shape }: Intracomm, nodes: number, what: string): void {
  if (nodes <= shape.size) return;
  fail(
    'MPI_ERR_ARG',
    `${what} has ${nodes} nodes, but the communicator has only ${shape.size} ranks.`,
  );
}

/** The rank that `ask` gives this process among `nodes`, if that is one of them. */
function placeAmong({ shape }: Intracomm, nodes: number, ask: () => number | null): number | null {
  const isBeyond = nodes === 0 || (shape.rank >= nodes && hasFault('mapsRanksBeyondTopology'));
  return isBeyond ? null : ask();
}

function checkGrid(comm: Intracomm, dims: Numbers, periods: unknown): [number[], number[]] {
  const lengths = checkIntegers(dims, 'dims', { ...POSITIVE_INT, code: 'MPI_ERR_DIMS' });
  checkFits(comm, product(lengths), `a grid of ${lengths.join(' x ')}`);
  if (periods === undefined) return [lengths, lengths.map(() => 0)];
  return [lengths, checkFlags(periods, 'periods', sameLengthAs(lengths, 'dims'))];
}

function checkGraph(comm: Intracomm, index: Numbers, edges: Numbers): [number[], number[]] {
  const ends = checkIntegers(index, 'index', NATURAL_INT);
  checkFits(comm, ends.length, 'the graph');
  const drop = ends.findIndex((end, i) => i > 0 && end < ends[i - 1]);
  if (drop >= 0) fail('MPI_ERR_ARG', `index holds running totals, but falls at index[${drop}].`);
  const length = ends.at(-1) ?? 0;
  const total = { length, because: `index counts ${length}` };
  return [ends, checkIntegers(edges, 'edges', below(ends.length, 'MPI_ERR_RANK'), total)];
}

/**
 * Splits `nodes` into dimensions that are as equal as can be. Pass their number, or a list in which
 * only the zeros are to be filled in. `MPI_Dims_create`
 */
export function dimsCreate<const Given extends number | Numbers>(
  nodes: number,
  dims: Given,
): Dims<Given>;
export function dimsCreate(nodes: number, dims: number | Numbers): number[] {
  enter('dimsCreate');
  checkInteger(nodes, 'nodes', POSITIVE_INT);
  const list =
    typeof dims === 'number'
      ? new Array<number>(
          checkInteger(dims, 'ndims', below(MOST_DIMENSIONS + 1, 'MPI_ERR_DIMS')),
        ).fill(0)
      : checkIntegers(dims, 'dims', { ...NATURAL_INT, code: 'MPI_ERR_DIMS' });
  const fixed = product(list.filter((length) => length > 0));
  if (list.includes(0) ? nodes % fixed !== 0 : nodes !== fixed) {
    fail('MPI_ERR_DIMS', `${nodes} nodes cannot fill a grid whose fixed dimensions hold ${fixed}.`);
  }
  return list.includes(0) ? native.dimsCreate(nodes, list) : list;
}

class Constructors {
  /** A grid of ranks; `null` for those beyond it. `MPI_Cart_create` */
  cartCreate(this: Intracomm, dims: Numbers, options: CartOptions = {}): CartComm | null {
    openBlocking(this, 'cartCreate');
    const grid = checkGrid(this, dims, checkOptions(options, ['periods', 'reorder']).periods);
    const reorder = reorderOf(options);
    return adoptComm<CartComm>(native.cartCreate(this.id, ...grid, reorder), this);
  }

  /** The rank that this process would best have on such a grid, or `null`. `MPI_Cart_map` */
  cartMap(
    this: Intracomm,
    dims: Numbers,
    options: Pick<CartOptions, 'periods'> = {},
  ): number | null {
    this.open('cartMap');
    const grid = checkGrid(this, dims, checkOptions(options, ['periods']).periods);
    return placeAmong(this, product(grid[0]), () => native.cartMap(this.id, ...grid));
  }

  /**
   * A graph of ranks; `null` for those beyond it. `edges` lists each rank's neighbors in turn, and
   * `index[i]` is where those of rank `i` end. `MPI_Graph_create`
   */
  graphCreate(
    this: Intracomm,
    index: Numbers,
    edges: Numbers,
    options: ReorderOptions = {},
  ): GraphComm | null {
    openBlocking(this, 'graphCreate');
    const graph = checkGraph(this, index, edges);
    const reorder = reorderOf(checkOptions(options, ['reorder']));
    return adoptComm<GraphComm>(native.graphCreate(this.id, ...graph, reorder), this);
  }

  /** The rank that this process would best have on such a graph, or `null`. `MPI_Graph_map` */
  graphMap(this: Intracomm, index: Numbers, edges: Numbers): number | null {
    this.open('graphMap');
    const graph = checkGraph(this, index, edges);
    return placeAmong(this, graph[0].length, () => native.graphMap(this.id, ...graph));
  }

  /** A directed graph in which each rank names its own edges. `MPI_Dist_graph_create_adjacent` */
  distGraphCreateAdjacent(
    this: Intracomm,
    sources: Numbers,
    destinations: Numbers,
    options: AdjacentOptions = {},
  ): DistGraphComm {
    openBlocking(this, 'distGraphCreateAdjacent');
    const { sourceWeights, destinationWeights, info } = checkOptions(options, [
      'sourceWeights',
      'destinationWeights',
      'reorder',
      'info',
    ]);
    const from = checkRanks(this, sources, 'sources');
    const to = checkRanks(this, destinations, 'destinations');
    const weighted = sourceWeights !== undefined || destinationWeights !== undefined;
    const id = native.distGraphCreateAdjacent(
      this.id,
      from,
      weighted ? checkWeights(sourceWeights ?? [], 'sourceWeights', from, 'sources') : null,
      to,
      weighted
        ? checkWeights(destinationWeights ?? [], 'destinationWeights', to, 'destinations')
        : null,
      infoList(info),
      reorderOf(options),
    );
    return adoptComm<DistGraphComm>(id, this);
  }

  /**
   * A directed graph in which any rank may name any edge: `sources[i]` sends to the next
   * `degrees[i]` of `destinations`. `MPI_Dist_graph_create`
   */
  distGraphCreate(
    this: Intracomm,
    sources: Numbers,
    degrees: Numbers,
    destinations: Numbers,
    options: DistGraphOptions = {},
  ): DistGraphComm {
    openBlocking(this, 'distGraphCreate');
    const { weights, info } = checkOptions(options, ['weights', 'reorder', 'info']);
    const from = checkRanks(this, sources, 'sources');
    const counts = checkIntegers(degrees, 'degrees', NATURAL_INT, sameLengthAs(from, 'sources'));
    const length = counts.reduce((sum, count) => sum + count, 0);
    const to = checkRanks(this, destinations, 'destinations', {
      length,
      because: `degrees add up to ${length}`,
    });
    const costs =
      weights === undefined ? null : checkWeights(weights, 'weights', to, 'destinations');
    const id = native.distGraphCreate(
      this.id,
      from,
      counts,
      to,
      costs,
      infoList(info),
      reorderOf(options),
    );
    return adoptComm<DistGraphComm>(id, this);
  }
}

class Subgrids {
  /** The grid, through this process, of the dimensions for which `keep` is true. `MPI_Cart_sub` */
  sub(this: CartComm, keep: readonly boolean[]): CartComm {
    openBlocking(this, 'sub');
    const flags = checkFlags(keep, 'keep', this.dimensions);
    let id = native.cartSub(this.id, flags);
    // With no dimension kept, a library may give a grid to one process only; the standard, to each.
    id ??= native.cartCreate(SELF_ID, [], [], false);
    return adoptComm<CartComm>(id as number, this);
  }
}

declare module '../communicators/intracomm.js' {
  interface Intracomm extends Constructors {}
}
declare module './cart.js' {
  interface CartComm extends Subgrids {}
}

addMethods(Intracomm, Constructors);
addMethods(CartComm, Subgrids);
