// Libraries measure some types rightly, and then move the wrong bytes or crash: a struct with a
// member that holds no data, repeats of a type whose extent is not positive, and indexed blocks
// that overlap. Such a type gets a stand-in, with the same data and bounds, made of parts that they
// get right.
#pragma once

#include "core/types.h"

namespace node_mpi {

struct Block {
  int length;
  MPI_Aint displacement;  // in bytes
  const Type* type;
};

bool isMisrepeated(const Type& type);
bool areMistakenForOneRun(const std::vector<Block>& blocks);
bool isMistakenAsMember(const Type& type);

// Each frees `draft`, the type that was asked for, and takes its bounds.
std::shared_ptr<Type> standIn(MPI_Datatype draft, const std::vector<Block>& blocks);
std::shared_ptr<Type> standIn(MPI_Datatype draft, int count, int blocklength, MPI_Aint stride,
                              const Type& old);

}  // namespace node_mpi
