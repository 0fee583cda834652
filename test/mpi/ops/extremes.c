// Any rank of extremes.program.ts, in C.
#include <mpi.h>
#include <stdint.h>
#include <stdio.h>

enum { kLength = 100000 };
static uint8_t small[kLength], sums[kLength];
static uint32_t large[kLength], maxima[kLength];

int main(int argc, char** argv) {
  int rank = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  for (int i = 0; i < kLength; i++) {
    small[i] = 200;
    large[i] = rank == 0 ? 1U << 31 : 1;
  }
  MPI_Allreduce(small, sums, kLength, MPI_UINT8_T, MPI_SUM, MPI_COMM_WORLD);
  MPI_Allreduce(large, maxima, kLength, MPI_UINT32_T, MPI_MAX, MPI_COMM_WORLD);
  printf("%u %u\n", sums[0], maxima[0]);
  MPI_Finalize();
  return 0;
}
