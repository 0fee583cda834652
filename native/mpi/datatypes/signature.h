// The predefined types that a datatype holds, in the order in which they are sent.
#pragma once

#include <vector>

#include "core/types.h"

namespace node_mpi {

// A predefined type, or else a list of parts. Parts that hold no data are left out.
struct Signature {
  explicit Signature(MPI_Datatype type, int64_t repeats = 1);

  int64_t repeats;
  int64_t size = 0;  // of one repeat
  MPI_Datatype element = MPI_DATATYPE_NULL;
  int id = -1;  // the element's entry in the table, unless the binding has no name for it
  std::vector<Signature> parts;
};

}  // namespace node_mpi
