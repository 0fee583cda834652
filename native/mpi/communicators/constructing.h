// Calling a function whose last parameter receives a new communicator or group.
#pragma once

#include "core/yielding.h"
#include "mpi/communicators/communicators.h"

namespace node_mpi {

template <class Constructor, class... Args>
std::optional<int> newComm(Constructor constructor, Args... args) {
  MPI_Comm handle = MPI_COMM_NULL;
  const Waiting waiting;
  check(constructor(args..., &handle));
  return adoptComm(handle);
}

template <class Constructor, class... Args>
int newGroup(Constructor constructor, Args... args) {
  MPI_Group handle = MPI_GROUP_NULL;
  check(constructor(args..., &handle));
  return adoptGroup(handle);
}

}  // namespace node_mpi
