// Preloaded into a rank: MPI_Pcontrol prints whether Open MPI takes its locks.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>

int MPI_Pcontrol(int level, ...) {
  printf("locks %d\n", *(bool*)dlsym(RTLD_DEFAULT, "opal_uses_threads"));
  return fflush(stdout);
}
