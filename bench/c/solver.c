// The method of examples/solver.ts, in three plain passes. Usage: solver N TOLERANCE
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { kHaloRequests = 8 };

typedef struct {
  int n, rows, columns, first_row, first_column;
  size_t stride, end;
  double *solution, *residual, *direction, *product;
} Block;

static size_t index_of(const Block* b, int row, int column) {
  return (row + 1) * b->stride + column + 1;
}

static void partition(int n, int parts, int part, int* count, int* first) {
  *count = n / parts + (part < n % parts);
  *first = part * (n / parts) + (part < n % parts ? part : n % parts);
}

static Block create_block(MPI_Comm grid, int n) {
  int dims[2];
  int periods[2];
  int coords[2];
  MPI_Cart_get(grid, 2, dims, periods, coords);
  Block b = {.n = n};
  partition(n, dims[0], coords[0], &b.rows, &b.first_row);
  partition(n, dims[1], coords[1], &b.columns, &b.first_column);
  b.stride = b.columns + 2;
  b.end = (b.rows + 1) * b.stride;
  double** fields[] = {&b.solution, &b.residual, &b.direction, &b.product};
  for (int k = 0; k < 4; k++) {
    *fields[k] = calloc(b.end + b.stride, sizeof(double));
    if (*fields[k] == NULL) MPI_Abort(grid, 1);
  }
  return b;
}

typedef struct {
  double value, curvature;
} Chirp;

static Chirp chirp(int k, int point, int n) {
  const double rate = k * M_PI;
  const double t = (point + 1.0) / (n + 1);
  const double value = sin(rate * t * t);
  return (Chirp){value, 2 * rate * cos(rate * t * t) - pow(2 * rate * t, 2) * value};
}

static void fill_right_hand_side(const Block* b) {
  const double spacing = 1.0 / (b->n + 1);
  for (int row = 0; row < b->rows; row++) {
    const Chirp y = chirp(2, b->first_row + row, b->n);
    for (int column = 0; column < b->columns; column++) {
      const Chirp x = chirp(3, b->first_column + column, b->n);
      const size_t i = index_of(b, row, column);
      b->residual[i] = -spacing * spacing * (x.curvature * y.value + x.value * y.curvature);
      b->direction[i] = b->residual[i];
    }
  }
}

static double max_error(const Block* b) {
  double largest = 0;
  for (int row = 0; row < b->rows; row++) {
    const double y = chirp(2, b->first_row + row, b->n).value;
    for (int column = 0; column < b->columns; column++) {
      const double exact = chirp(3, b->first_column + column, b->n).value * y;
      largest = fmax(largest, fabs(b->solution[index_of(b, row, column)] - exact));
    }
  }
  return largest;
}

static void create_halo(MPI_Comm grid, const Block* b, MPI_Request* requests) {
  MPI_Datatype row;
  MPI_Datatype column;
  MPI_Type_contiguous(b->columns, MPI_DOUBLE, &row);
  MPI_Type_vector(b->rows, 1, (int)b->stride, MPI_DOUBLE, &column);
  MPI_Type_commit(&row);
  MPI_Type_commit(&column);
  int up, down, left, right;
  MPI_Cart_shift(grid, 0, 1, &up, &down);
  MPI_Cart_shift(grid, 1, 1, &left, &right);
  double* field = b->direction;
  MPI_Recv_init(field + index_of(b, -1, 0), 1, row, up, 0, grid, requests++);
  MPI_Recv_init(field + index_of(b, b->rows, 0), 1, row, down, 0, grid, requests++);
  MPI_Recv_init(field + index_of(b, 0, -1), 1, column, left, 0, grid, requests++);
  MPI_Recv_init(field + index_of(b, 0, b->columns), 1, column, right, 0, grid, requests++);
  MPI_Send_init(field + index_of(b, 0, 0), 1, row, up, 0, grid, requests++);
  MPI_Send_init(field + index_of(b, b->rows - 1, 0), 1, row, down, 0, grid, requests++);
  MPI_Send_init(field + index_of(b, 0, 0), 1, column, left, 0, grid, requests++);
  MPI_Send_init(field + index_of(b, 0, b->columns - 1), 1, column, right, 0, grid, requests);
  MPI_Type_free(&row);
  MPI_Type_free(&column);
}

static double apply_stencil(const Block* b) {
  const double* direction = b->direction;
  double sum = 0;
  for (size_t first = b->stride + 1; first < b->end; first += b->stride) {
    double left = direction[first - 1];
    double centre = direction[first];
    for (size_t i = first; i < first + b->columns; i++) {
      const double right = direction[i + 1];
      const double value =
          4 * centre - left - right - direction[i - b->stride] - direction[i + b->stride];
      b->product[i] = value;
      sum += centre * value;
      left = centre;
      centre = right;
    }
  }
  return sum;
}

static double update_residual(const Block* b, double alpha) {
  double sum = 0;
  for (size_t i = b->stride; i < b->end; i++) {
    const double value = b->residual[i] - alpha * b->product[i];
    b->residual[i] = value;
    sum += value * value;
  }
  return sum;
}

static void advance(const Block* b, double alpha, double beta) {
  for (size_t i = b->stride; i < b->end; i++) {
    const double value = b->direction[i];
    b->solution[i] += alpha * value;
    b->direction[i] = b->residual[i] + beta * value;
  }
}

static double combine(MPI_Comm grid, double share, MPI_Op op) {
  double result = 0;
  MPI_Allreduce(&share, &result, 1, MPI_DOUBLE, op, grid);
  return result;
}

static void solve(MPI_Comm grid, int n, double tolerance) {
  const Block b = create_block(grid, n);
  MPI_Request halo[kHaloRequests];
  MPI_Status statuses[kHaloRequests];
  create_halo(grid, &b, halo);
  fill_right_hand_side(&b);
  const double first_squared_norm = combine(grid, update_residual(&b, 0), MPI_SUM);
  double squared_norm = first_squared_norm;
  int iterations = 0;

  MPI_Barrier(grid);
  const double start = MPI_Wtime();
  for (; sqrt(squared_norm / first_squared_norm) > tolerance; iterations++) {
    MPI_Startall(kHaloRequests, halo);
    MPI_Waitall(kHaloRequests, halo, statuses);
    const double alpha = squared_norm / combine(grid, apply_stencil(&b), MPI_SUM);
    const double next = combine(grid, update_residual(&b, alpha), MPI_SUM);
    advance(&b, alpha, next / squared_norm);
    squared_norm = next;
  }
  const double seconds = MPI_Wtime() - start;

  const double error = combine(grid, max_error(&b), MPI_MAX);
  int rank = 0;
  MPI_Comm_rank(grid, &rank);
  if (rank == 0) {
    printf("{\"iterations\":%d,\"maxError\":%.17g,\"seconds\":%.6f}\n", iterations, error, seconds);
  }
  for (int k = 0; k < kHaloRequests; k++) MPI_Request_free(&halo[k]);
  free(b.solution);
  free(b.residual);
  free(b.direction);
  free(b.product);
}

int main(int argc, char** argv) {
  if (argc != 3) {
    fputs("Usage: solver N TOLERANCE\n", stderr);
    return 2;
  }
  MPI_Init(&argc, &argv);
  const int n = atoi(argv[1]);
  int size = 0;
  int dims[2] = {0, 0};
  const int periods[2] = {0, 0};
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  MPI_Dims_create(size, 2, dims);
  for (int k = 0; k < 2; k++) dims[k] = dims[k] < n ? dims[k] : n;
  MPI_Comm grid;
  MPI_Cart_create(MPI_COMM_WORLD, 2, dims, periods, 0, &grid);
  if (grid != MPI_COMM_NULL) {
    solve(grid, n, atof(argv[2]));
    MPI_Comm_free(&grid);
  }
  MPI_Finalize();
  return 0;
}
