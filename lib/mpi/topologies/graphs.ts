import { native } from '../../core/addon.js';
import { below, checkInteger } from '../../core/arguments.js';
import { TopologyComm } from './topology.js';

type Adjacency = [
  sources: number[],
  sourceWeights: number[],
  destinations: number[],
  destinationWeights: number[],
  weighted: boolean,
];

declare module '../../core/addon.js' {
  interface Addon {
    graphGet(comm: number): [index: number[], edges: number[]];
    graphNeighbors(comm: number, rank: number): number[];
    distGraphNeighbors(comm: number): Adjacency;
  }
}

/** Ranks on a graph that every process knows in full. */
export class GraphComm extends TopologyComm {
  /** For each rank, how many edges it and the ranks before it have. `MPI_Graph_get`, `MPI_Graphdims_get` */
  get index(): readonly number[] {
    this.open('index');
    return native.graphGet(this.id)[0];
  }

  /** Every rank's neighbors, one rank after another. `MPI_Graph_get` */
  get edges(): readonly number[] {
    this.open('edges');
    return native.graphGet(this.id)[1];
  }

  /** In the order given at creation. `MPI_Graph_neighbors`, `MPI_Graph_neighbors_count` */
  neighbors(rank: number = this.shape.rank): number[] {
    this.open('neighbors');
    return native.graphNeighbors(
      this.id,
      checkInteger(rank, 'rank', below(this.shape.size, 'MPI_ERR_RANK')),
    );
  }
}

/** Ranks on a directed graph of which each process knows only its own edges. */
export class DistGraphComm extends TopologyComm {
  #adjacency(call: string): Adjacency {
    this.open(call);
    return native.distGraphNeighbors(this.id);
  }

  /** The ranks that send to this one. `MPI_Dist_graph_neighbors` */
  get sources(): readonly number[] {
    return this.#adjacency('sources')[0];
  }

  /** The ranks that this one sends to. `MPI_Dist_graph_neighbors` */
  get destinations(): readonly number[] {
    return this.#adjacency('destinations')[2];
  }

  /** `null` in a graph without weights. `MPI_Dist_graph_neighbors` */
  get sourceWeights(): readonly number[] | null {
    const [, weights, , , weighted] = this.#adjacency('sourceWeights');
    return weighted ? weights : null;
  }

  /** `null` in a graph without weights. `MPI_Dist_graph_neighbors` */
  get destinationWeights(): readonly number[] | null {
    const [, , , weights, weighted] = this.#adjacency('destinationWeights');
    return weighted ? weights : null;
  }
}
