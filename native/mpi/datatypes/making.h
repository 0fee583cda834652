// Calling a function whose last parameter receives a new datatype.
#pragma once

#include "core/types.h"

namespace node_mpi {

// Not committed. The caller must free it.
template <class Constructor, class... Args>
MPI_Datatype draftType(Constructor constructor, Args... args) {
  MPI_Datatype handle = MPI_DATATYPE_NULL;
  check(constructor(args..., &handle));
  return handle;
}

template <class Constructor, class... Args>
std::shared_ptr<Type> makeType(Constructor constructor, Args... args) {
  return std::make_shared<Type>(draftType(constructor, args...));
}

}  // namespace node_mpi
