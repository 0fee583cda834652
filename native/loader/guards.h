// Protection from what an MPI library does to the process when it is loaded or started.
#pragma once

namespace node_mpi {

// Makes sure that the `brk` heap can grow by a page for as long as MPI takes to start. Returns
// false if that is impossible.
bool guardHeap();

// Whether a library may patch the code of `mmap` and its kin, where the dynamic linker finds them.
bool memoryHooksFit();

void saveSignalHandlers();

// Puts back the saved handlers. UCX keeps its own: it takes only those that the user asks for.
void restoreSignalHandlers();

}  // namespace node_mpi
