// The C side of the windows that mixed.program.ts makes. Exits with 1 if a value is wrong.
#include <mpi.h>
#include <stdlib.h>

// Puts to the next rank, and checks what the one before has put.
static int exchange(MPI_Win* win, int* data, int rank, int size) {
  const int value = 100 + rank;
  data[1] = 0;
  MPI_Win_fence(0, *win);
  MPI_Put(&value, 1, MPI_INT, (rank + 1) % size, 1, 1, MPI_INT, *win);
  MPI_Win_fence(0, *win);
  const int wrong = data[1] != 100 + (rank + size - 1) % size;
  MPI_Win_free(win);
  return wrong;
}

int main(void) {
  int rank = 0;
  int size = 0;
  MPI_Init(NULL, NULL);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);

  MPI_Win win;
  const MPI_Aint bytes = 4 * sizeof(int);
  int* data = malloc(bytes);
  MPI_Win_create(data, bytes, sizeof(int), MPI_INFO_NULL, MPI_COMM_WORLD, &win);
  int wrong = exchange(&win, data, rank, size);
  free(data);
  MPI_Win_allocate(bytes, sizeof(int), MPI_INFO_NULL, MPI_COMM_WORLD, &data, &win);
  wrong |= exchange(&win, data, rank, size);
  MPI_Win_allocate_shared(bytes, sizeof(int), MPI_INFO_NULL, MPI_COMM_WORLD, &data, &win);
  wrong |= exchange(&win, data, rank, size);
  MPI_Finalize();
  return wrong;
}
