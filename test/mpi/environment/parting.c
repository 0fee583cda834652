// parting.program.js, in C.
#include <mpi.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char** argv) {
  int out[16] = {0};
  int in[16];
  MPI_Init(&argc, &argv);
  MPI_Alltoall(out, 1, MPI_INT, in, 1, MPI_INT, MPI_COMM_WORLD);
  usleep(1000 * atoi(argv[1]));
  return MPI_Finalize();
}
