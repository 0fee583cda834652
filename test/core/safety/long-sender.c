// Rank 0 of truncation.program.ts, for two kinds of receive.
#include <mpi.h>

int main(int argc, char** argv) {
  static char message[1 << 18];
  MPI_Init(&argc, &argv);
  for (int i = 0; i < 6; i++) MPI_Send(message, sizeof message, MPI_BYTE, 1, 0, MPI_COMM_WORLD);
  MPI_Finalize();
  return 0;
}
