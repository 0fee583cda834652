#pragma once

#include "core/buffers.h"

namespace node_mpi {

// Packs `items` into `packed`, or else unpacks them from it. The caller has checked both bounds.
void repack(bool packing, const Buffer& items, char* packed, MPI_Comm comm = MPI_COMM_SELF);

}  // namespace node_mpi
