// Times one slice of a loop, in the same steps as ../ranks/slice.ts.
#include <mpi.h>
#include <stdio.h>
#include <string.h>

#include "bench.h"

bool begin_pass(Slice* slice, int pass) {
  if (pass == 1) MPI_Barrier(MPI_COMM_WORLD);
  if (pass > 0) slice->seconds = MPI_Wtime() - slice->seconds;
  return pass < 2;
}

static const Loop* find_loop(const Loop* loop, const char* name) {
  while (loop->name != NULL && strcmp(loop->name, name) != 0) loop++;
  return loop;
}

double time_loop(const char* name, double* send, double* recv, int count, int blocks,
                 long iterations) {
  const Loop* loop = find_loop(kLoops, name);
  if (loop->name == NULL) loop = find_loop(kArrayLoops, name);
  if (loop->name == NULL) {
    fprintf(stderr, "There is no C loop named %s.\n", name);
    MPI_Abort(MPI_COMM_WORLD, 1);
  }

  Slice slice = {
      .send = send, .recv = recv, .count = count, .blocks = blocks, .iterations = iterations};
  MPI_Comm_rank(MPI_COMM_WORLD, &slice.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &slice.size);
  const int half = slice.size / 2;
  slice.leads = slice.rank < half;
  slice.peer = slice.leads ? slice.rank + half : slice.rank - half;
  if (slice.rank == 2 * half) slice.peer = MPI_PROC_NULL;

  loop->run(&slice);
  MPI_Allreduce(MPI_IN_PLACE, &slice.seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return slice.seconds;
}
