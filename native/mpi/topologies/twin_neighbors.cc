#include "mpi/topologies/twin_neighbors.h"

#include <mpi.h>

#include <optional>

#include "core/errors.h"

namespace node_mpi {
namespace {

bool tryCrossing(Variant variant, bool blocking) {
  // Two dimensions, since a library may get one right, and mix up the blocks of two.
  const int ones[] = {1, 1, 1, 1};
  const int out[] = {0, 1, 2, 3};
  int in[4] = {};
  const int places[] = {0, 1, 2, 3};
  const MPI_Aint bytes[] = {0, sizeof(int), 2 * sizeof(int), 3 * sizeof(int)};
  const MPI_Datatype types[] = {MPI_INT, MPI_INT, MPI_INT, MPI_INT};
  MPI_Comm torus = MPI_COMM_NULL;
  check(MPI_Cart_create(MPI_COMM_SELF, 2, ones, ones, 0, &torus));

  const auto run = [&](auto now, auto later, auto... args) {
    MPI_Request request = MPI_REQUEST_NULL;
    check(blocking ? now(args..., torus) : later(args..., torus, &request));
    check(MPI_Wait(&request, MPI_STATUS_IGNORE));
  };
  if (variant == Variant::kEqual) {
    run(MPI_Neighbor_alltoall, MPI_Ineighbor_alltoall, out, 1, MPI_INT, in, 1, MPI_INT);
  } else if (variant == Variant::kV) {
    run(MPI_Neighbor_alltoallv, MPI_Ineighbor_alltoallv, out, ones, places, MPI_INT, in, ones,
        places, MPI_INT);
  } else {
    run(MPI_Neighbor_alltoallw, MPI_Ineighbor_alltoallw, out, ones, bytes, types, in, ones, bytes,
        types);
  }
  MPI_Comm_free(&torus);
  return in[0] != out[1];
}

}  // namespace

bool crossesTwins(Variant variant, bool blocking) {
  static std::optional<bool> known[3][2];
  std::optional<bool>& crosses = known[static_cast<int>(variant)][blocking ? 1 : 0];
  if (!crosses) crosses = tryCrossing(variant, blocking);
  return *crosses;
}

}  // namespace node_mpi
