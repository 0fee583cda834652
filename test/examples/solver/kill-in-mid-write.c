// Preloaded into the solver: kills the rank as it begins its part of the second checkpoint.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>

// Each argument is an integer or a pointer, on every library.
typedef int Write(long, long, long, long, long, long);

int MPI_File_write_at_all(long file, long offset, long data, long count, long type, long status) {
  static int calls = 0;
  if (++calls == 2) raise(SIGKILL);
  Write* write = (Write*)dlsym(RTLD_DEFAULT, "PMPI_File_write_at_all");
  return write(file, offset, data, count, type, status);
}
