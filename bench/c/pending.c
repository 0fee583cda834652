// On two ranks: the time for each of many receives that are pending together, which is what MPI's
// own matching costs. As ../ranks/pending.ts.
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { kMost = 10000, kRounds = 3, kShuffle = 3571 };

static int rank;

static double round_of(int count, int stride) {
  static double numbers[kMost];
  static MPI_Request requests[kMost];
  MPI_Barrier(MPI_COMM_WORLD);
  const double start = MPI_Wtime();
  for (int tag = 0; rank == 0 && tag < count; tag++) {
    MPI_Irecv(&numbers[tag], 1, MPI_DOUBLE, 1, tag, MPI_COMM_WORLD, &requests[tag]);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  for (int i = 0; rank == 1 && i < count; i++) {
    const int tag = i * stride % count;
    MPI_Send(&numbers[tag], 1, MPI_DOUBLE, 0, tag, MPI_COMM_WORLD);
  }
  if (rank == 0) MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
  return (MPI_Wtime() - start) / count;
}

static int ascending(const void* a, const void* b) {
  return (*(const double*)a > *(const double*)b) - (*(const double*)a < *(const double*)b);
}

static double median_round(int count, int stride) {
  double times[kRounds];
  for (int i = 0; i < kRounds; i++) times[i] = round_of(count, stride);
  qsort(times, kRounds, sizeof *times, ascending);
  return times[kRounds / 2];
}

int main(void) {
  MPI_Init(NULL, NULL);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  const double ordered_many = median_round(kMost, 1);
  const double ordered_few = median_round(kMost / 10, 1);
  const double shuffled_many = median_round(kMost, kShuffle);
  const double shuffled_few = median_round(kMost / 10, kShuffle);
  if (rank == 0) {
    printf("{\"ordered10000\":%g,\"ordered1000\":%g,\"shuffled10000\":%g,\"shuffled1000\":%g}\n",
           ordered_many, ordered_few, shuffled_many, shuffled_few);
  }
  MPI_Finalize();
  return 0;
}
