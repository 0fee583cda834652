// Runs the C loops in a job of their own. The arguments and the output are those of ../plan.ts.
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"

static const double kSliceSeconds = 0.001;

static void measure(const char* task, int rank) {
  char reference[64];
  int count = 0;
  int blocks = 0;
  int rounds = 0;
  long iterations = 0;
  if (sscanf(task, "%*[^,],%63[^,],%d,%d,%d,%ld", reference, &count, &blocks, &rounds,
             &iterations) != 5) {
    fprintf(stderr, "Not a task: %s\n", task);
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  const size_t length = (size_t)count * blocks;
  double* send = calloc(length, sizeof(double));
  double* recv = calloc(length, sizeof(double));
  if (send == NULL || recv == NULL) {
    fprintf(stderr, "No memory for %s\n", task);
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  for (size_t i = 0; i < length; i++) send[i] = (double)(i + 1) * (rank + 1);

  const bool is_bare = iterations > 0;
  if (!is_bare) {
    probe_placement(true);
    double fastest = INFINITY;
    iterations = 2;
    for (int slice = 0; slice < rounds; slice++) {
      const double seconds = time_loop(reference, send, recv, count, blocks, iterations);
      fastest = fmin(fastest, seconds / (double)iterations);
      iterations = 2 * (long)ceil(kSliceSeconds / fastest / 2);
    }
  }
  for (int round = 0; round < rounds; round++) {
    const double before = is_bare ? 0 : probe_placement(true);
    const double seconds = time_loop(reference, send, recv, count, blocks, iterations);
    const double after = is_bare ? 0 : probe_placement(false);
    if (rank != 0) continue;
    printf("%s{\"seconds\":%g,\"probes\":[%g,%g]}", round == 0 ? "{\"rounds\":[" : ",",
           seconds / (double)iterations, before, after);
  }
  if (rank == 0) printf("]}\n");
  free(send);
  free(recv);
}

int main(int argc, char** argv) {
  int rank = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  // A write between rounds would wake the launcher, which takes a core from a rank.
  static char output[1 << 20];
  setvbuf(stdout, output, _IOFBF, sizeof output);
  for (int i = 1; i < argc; i++) measure(argv[i], rank);
  fflush(stdout);
  MPI_Finalize();
  return 0;
}
