// Preloaded into a rank, as a profiler is.
#include <stdio.h>

int MPI_Pcontrol(int level, ...) {
  printf("level %d\n", level);
  return 0;
}
