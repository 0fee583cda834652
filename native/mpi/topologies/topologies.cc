// Process topologies. The lists' lengths and contents were checked in lib/mpi/topologies.
#include "core/entry.h"
#include "core/info.h"
#include "mpi/communicators/constructing.h"

namespace node_mpi {
namespace {

using List = std::vector<int>;
using Ints = const List&;
using Weights = const std::optional<List>&;

// For MPI to fill. It refuses a null pointer even when there is nothing to write.
List output(int length) {
  List list(static_cast<size_t>(length) + 1);
  list.pop_back();
  return list;
}

const int* weightsOf(Weights weights) {
  if (!weights) return MPI_UNWEIGHTED;
  return weights->empty() ? MPI_WEIGHTS_EMPTY : weights->data();
}

List dimsCreate(int nodes, List dims) {
  check(MPI_Dims_create(nodes, lengthOf(dims), dims.data()));
  return dims;
}

auto cartCreate(const Comm& comm, Ints dims, Ints periods, bool reorder) {
  return newComm(MPI_Cart_create, comm.handle, lengthOf(dims), dims.data(), periods.data(),
                 reorder ? 1 : 0);
}

auto cartSub(const Comm& comm, Ints keep) {
  return newComm(MPI_Cart_sub, comm.handle, keep.data());
}

auto cartMap(const Comm& comm, Ints dims, Ints periods) {
  int rank = MPI_UNDEFINED;
  check(MPI_Cart_map(comm.handle, lengthOf(dims), dims.data(), periods.data(), &rank));
  return defined(rank);
}

std::tuple<List, List, List> cartGet(const Comm& comm) {
  const int ndims = comm.indegree / 2;
  List dims = output(ndims);
  List periods = output(ndims);
  List coords = output(ndims);
  if (ndims > 0)
    check(MPI_Cart_get(comm.handle, ndims, dims.data(), periods.data(), coords.data()));
  return {dims, periods, coords};
}

int cartRank(const Comm& comm, Ints coords) {
  int rank = 0;
  if (!coords.empty()) check(MPI_Cart_rank(comm.handle, coords.data(), &rank));
  return rank;
}

List cartCoords(const Comm& comm, int rank) {
  List coords = output(comm.indegree / 2);
  if (!coords.empty()) check(MPI_Cart_coords(comm.handle, rank, lengthOf(coords), coords.data()));
  return coords;
}

std::tuple<int, int> cartShift(const Comm& comm, int dimension, int displacement) {
  int source = MPI_PROC_NULL;
  int dest = MPI_PROC_NULL;
  check(MPI_Cart_shift(comm.handle, dimension, displacement, &source, &dest));
  return {fromMpiRank(source), fromMpiRank(dest)};
}

auto graphCreate(const Comm& comm, Ints index, Ints edges, bool reorder) {
  return newComm(MPI_Graph_create, comm.handle, lengthOf(index), index.data(), edges.data(),
                 reorder ? 1 : 0);
}

auto graphMap(const Comm& comm, Ints index, Ints edges) {
  int rank = MPI_UNDEFINED;
  check(MPI_Graph_map(comm.handle, lengthOf(index), index.data(), edges.data(), &rank));
  return defined(rank);
}

std::tuple<List, List> graphGet(const Comm& comm) {
  int nodeCount = 0;
  int edgeCount = 0;
  check(MPI_Graphdims_get(comm.handle, &nodeCount, &edgeCount));
  List index = output(nodeCount);
  List edges = output(edgeCount);
  check(MPI_Graph_get(comm.handle, nodeCount, edgeCount, index.data(), edges.data()));
  return {index, edges};
}

List graphNeighbors(const Comm& comm, int rank) {
  int count = 0;
  check(MPI_Graph_neighbors_count(comm.handle, rank, &count));
  List neighbors = output(count);
  check(MPI_Graph_neighbors(comm.handle, rank, count, neighbors.data()));
  return neighbors;
}

auto distGraphCreateAdjacent(const Comm& comm, Ints sources, Weights sourceWeights,
                             Ints destinations, Weights destinationWeights, const Info& info,
                             bool reorder) {
  return newComm(MPI_Dist_graph_create_adjacent, comm.handle, lengthOf(sources), sources.data(),
                 weightsOf(sourceWeights), lengthOf(destinations), destinations.data(),
                 weightsOf(destinationWeights), info.handle(), reorder ? 1 : 0);
}

auto distGraphCreate(const Comm& comm, Ints sources, Ints degrees, Ints destinations,
                     Weights weights, const Info& info, bool reorder) {
  return newComm(MPI_Dist_graph_create, comm.handle, lengthOf(sources), sources.data(),
                 degrees.data(), destinations.data(), weightsOf(weights), info.handle(),
                 reorder ? 1 : 0);
}

std::tuple<List, List, List, List, bool> distGraphNeighbors(const Comm& comm) {
  int indegree = 0;
  int outdegree = 0;
  int weighted = 0;
  check(MPI_Dist_graph_neighbors_count(comm.handle, &indegree, &outdegree, &weighted));
  List sources = output(indegree);
  List sourceWeights = output(indegree);
  List destinations = output(outdegree);
  List destinationWeights = output(outdegree);
  check(MPI_Dist_graph_neighbors(
      comm.handle, indegree, sources.data(), weighted ? sourceWeights.data() : MPI_UNWEIGHTED,
      outdegree, destinations.data(), weighted ? destinationWeights.data() : MPI_UNWEIGHTED));
  return {sources, sourceWeights, destinations, destinationWeights, weighted != 0};
}

const Chapter chapter([](napi_env env, napi_value exports) {
  define(env, exports,
         {
             {"dimsCreate", cold<dimsCreate>},
             {"cartCreate", cold<cartCreate>},
             {"cartSub", cold<cartSub>},
             {"cartMap", cold<cartMap>},
             {"cartGet", cold<cartGet>},
             {"cartRank", cold<cartRank>},
             {"cartCoords", cold<cartCoords>},
             {"cartShift", cold<cartShift>},
             {"graphCreate", cold<graphCreate>},
             {"graphMap", cold<graphMap>},
             {"graphGet", cold<graphGet>},
             {"graphNeighbors", cold<graphNeighbors>},
             {"distGraphCreateAdjacent", cold<distGraphCreateAdjacent>},
             {"distGraphCreate", cold<distGraphCreate>},
             {"distGraphNeighbors", cold<distGraphNeighbors>},
         });
});

}  // namespace
}  // namespace node_mpi
