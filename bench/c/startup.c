// Prints the time since stopwatch.c started it and its resident memory, after MPI_Init or, when
// built without WITH_MPI, after nothing.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
#ifdef WITH_MPI
#include <mpi.h>
#endif

int main(int argc, char** argv) {
  const double started = atof(argv[argc - 1]) * 1e-9;
#ifdef WITH_MPI
  MPI_Init(NULL, NULL);
#endif
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  long pages = 0;
  FILE* statm = fopen("/proc/self/statm", "r");
  if (statm == NULL || fscanf(statm, "%*d %ld", &pages) != 1) return 1;
  fclose(statm);
  // Whole, because a launcher may leave standard output unbuffered and the ranks share it.
  char line[80];
  snprintf(line, sizeof line, "{\"seconds\":%.6f,\"bytes\":%ld}\n",
           (double)now.tv_sec + (double)now.tv_nsec * 1e-9 - started, pages * getpagesize());
  fputs(line, stdout);
#ifdef WITH_MPI
  MPI_Finalize();
#endif
  return 0;
}
