// Preloaded, it refuses a receive that is too large to register, and says so. It names none of the
// library's symbols, so that the library is loaded as late as usual.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <mpi.h>
#include <stdio.h>

#define LATE(function) ((__typeof__(function)*)dlsym(RTLD_DEFAULT, #function))

int MPI_Irecv(void* buffer, int count, MPI_Datatype type, int source, int tag, MPI_Comm comm,
              MPI_Request* request) {
  int size = 0;
  LATE(PMPI_Type_size)(type, &size);
  if ((long)size * count > 1 << 26) {
    fputs("refused\n", stderr);
    return MPI_ERR_NO_MEM;
  }
  return LATE(PMPI_Irecv)(buffer, count, type, source, tag, comm, request);
}
