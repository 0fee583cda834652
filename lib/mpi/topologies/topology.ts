import { Intracomm } from '../communicators/intracomm.js';

/** A communicator whose ranks have neighbors, and so the neighborhood collectives. */
export abstract class TopologyComm extends Intracomm {
  /** How many blocks a neighborhood collective receives. `MPI_Dist_graph_neighbors_count` */
  get indegree(): number {
    return this.shapeFor('indegree').indegree;
  }

  /** How many blocks a neighborhood all-to-all sends. `MPI_Dist_graph_neighbors_count` */
  get outdegree(): number {
    return this.shapeFor('outdegree').outdegree;
  }
}
