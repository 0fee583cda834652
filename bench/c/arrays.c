// What a distributed array does, written by hand. An array has rows of `count` doubles.
#include <mpi.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

enum { kTile = 32 };

// On a periodic grid. Only the axes that are `used` have neighbours, and requests.
static void exchange(Slice* s, bool down, bool across) {
  const int n = s->count;
  const int used[] = {down, across};
  int dims[] = {down ? 0 : 1, across ? 0 : 1};
  MPI_Comm grid;
  MPI_Dims_create(s->size, 2, dims);
  MPI_Cart_create(MPI_COMM_WORLD, 2, dims, used, 0, &grid);
  MPI_Datatype column;
  MPI_Type_vector(n - 2, 1, n, MPI_DOUBLE, &column);
  MPI_Type_commit(&column);

  MPI_Request requests[8];
  int made = 0;
  double* first = s->recv + n + 1;
  for (int sends = 0; sends < 2; sends++) {
    for (int axis = 0; axis < 2; axis++) {
      if (!used[axis]) continue;
      const int step = axis == 0 ? n : 1;
      const int count = axis == 0 ? n - 2 : 1;
      MPI_Datatype type = axis == 0 ? MPI_DOUBLE : column;
      double* last = first + (size_t)(n - 3) * step;
      int before, after;
      MPI_Cart_shift(grid, axis, 1, &before, &after);
      if (sends) {
        MPI_Send_init(last, count, type, after, 2 * axis, grid, &requests[made++]);
        MPI_Send_init(first, count, type, before, 2 * axis + 1, grid, &requests[made++]);
      } else {
        MPI_Recv_init(first - step, count, type, before, 2 * axis, grid, &requests[made++]);
        MPI_Recv_init(last + step, count, type, after, 2 * axis + 1, grid, &requests[made++]);
      }
    }
  }
  memcpy(s->recv, s->send, sizeof(double) * n * n);
  REPEAT(s, i) {
    MPI_Startall(made, requests);
    MPI_Waitall(made, requests, MPI_STATUSES_IGNORE);
  }
  for (int k = 0; k < made; k++) MPI_Request_free(&requests[k]);
  MPI_Type_free(&column);
  MPI_Comm_free(&grid);
}

static void exchange_rows(Slice* s) { exchange(s, true, false); }
static void exchange_columns(Slice* s) { exchange(s, false, true); }
static void exchange_both(Slice* s) { exchange(s, true, true); }

static int edge(int n, int parts, int part) {
  return part * (n / parts) + (part < n % parts ? part : n % parts);
}

// The piece for `part` of an array of `sizes`, which is cut along `axis`.
static MPI_Datatype piece(const int* sizes, int axis, int parts, int part) {
  int subsizes[] = {sizes[0], sizes[1]};
  int starts[] = {0, 0};
  starts[axis] = edge(sizes[axis], parts, part);
  subsizes[axis] = edge(sizes[axis], parts, part + 1) - starts[axis];
  MPI_Datatype type;
  MPI_Type_create_subarray(2, sizes, subsizes, starts, MPI_ORDER_C, MPI_DOUBLE, &type);
  MPI_Type_commit(&type);
  return type;
}

static void transpose_by_tiles(const double* from, double* to, int rows, int columns) {
  for (int top = 0; top < rows; top += kTile) {
    for (int left = 0; left < columns; left += kTile) {
      for (int j = left; j < left + kTile && j < columns; j++) {
        for (int i = top; i < top + kTile && i < rows; i++) {
          to[(size_t)j * rows + i] = from[(size_t)i * columns + j];
        }
      }
    }
  }
}

// From whole rows on each rank to whole columns, which it then `turns` into rows.
static void rows_to_columns(Slice* s, bool turns) {
  const int n = s->count;
  const int own = edge(n, s->size, s->rank + 1) - edge(n, s->size, s->rank);
  int ones[s->size], zeros[s->size];
  MPI_Datatype sent[s->size], received[s->size];
  for (int k = 0; k < s->size; k++) {
    ones[k] = 1;
    zeros[k] = 0;
    sent[k] = piece((int[]){own, n}, 1, s->size, k);
    received[k] = piece((int[]){n, own}, 0, s->size, k);
  }
  double* columns = turns ? malloc(sizeof(double) * n * own) : s->recv;
  if (columns == NULL) MPI_Abort(MPI_COMM_WORLD, 1);
  REPEAT(s, i) {
    MPI_Alltoallw(s->send, ones, zeros, sent, columns, ones, zeros, received, MPI_COMM_WORLD);
    if (turns) transpose_by_tiles(columns, s->recv, n, own);
  }
  if (turns) free(columns);
  for (int k = 0; k < s->size; k++) {
    MPI_Type_free(&sent[k]);
    MPI_Type_free(&received[k]);
  }
}

static void redistribute(Slice* s) { rows_to_columns(s, false); }
static void transpose(Slice* s) { rows_to_columns(s, true); }

const Loop kArrayLoops[] = {
    {"exchangeRows", exchange_rows}, {"exchangeColumns", exchange_columns},
    {"exchangeBoth", exchange_both}, {"redistribute", redistribute},
    {"transpose", transpose},        {NULL, NULL},
};
