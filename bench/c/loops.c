// The loops that the others are measured against, and whose results they must match.
#include <mpi.h>
#include <stddef.h>
#include <string.h>

#include "bench.h"

#define WORLD MPI_COMM_WORLD

enum { kLongestWindow = 64, kHaloRequests = 8 };

static void pingpong(Slice* s) {
  REPEAT(s, i) {
    if (s->leads) MPI_Send(s->send, s->count, MPI_DOUBLE, s->peer, 0, WORLD);
    MPI_Recv(s->recv, s->count, MPI_DOUBLE, s->peer, 0, WORLD, MPI_STATUS_IGNORE);
    if (!s->leads) MPI_Send(s->send, s->count, MPI_DOUBLE, s->peer, 0, WORLD);
  }
}

static void window(Slice* s) {
  MPI_Request requests[kLongestWindow];
  REPEAT(s, i) {
    for (int k = 0; k < s->blocks; k++) {
      const size_t at = (size_t)k * s->count;
      if (s->leads) {
        MPI_Isend(s->send + at, s->count, MPI_DOUBLE, s->peer, 0, WORLD, &requests[k]);
      } else {
        MPI_Irecv(s->recv + at, s->count, MPI_DOUBLE, s->peer, 0, WORLD, &requests[k]);
      }
    }
    MPI_Waitall(s->blocks, requests, MPI_STATUSES_IGNORE);
    if (s->leads) {
      MPI_Recv(NULL, 0, MPI_DOUBLE, s->peer, 1, WORLD, MPI_STATUS_IGNORE);
    } else {
      MPI_Send(NULL, 0, MPI_DOUBLE, s->peer, 1, WORLD);
    }
  }
}

static void halo(Slice* s) {
  const int n = s->count;
  MPI_Datatype row;
  MPI_Datatype column;
  MPI_Type_contiguous(n - 2, MPI_DOUBLE, &row);
  MPI_Type_vector(n - 2, 1, n, MPI_DOUBLE, &column);
  MPI_Type_commit(&row);
  MPI_Type_commit(&column);
  const int next = (s->rank + 1) % s->size;
  const int previous = (s->rank + s->size - 1) % s->size;
  const struct {
    MPI_Datatype type;
    int from, to, dest, source;
  } edges[] = {
      {row, n + 1, (n - 1) * n + 1, previous, next},
      {row, (n - 2) * n + 1, 1, next, previous},
      {column, n + 1, 2 * n - 1, previous, next},
      {column, 2 * n - 2, n, next, previous},
  };
  MPI_Request requests[kHaloRequests];
  for (int k = 0; k < 4; k++) {
    MPI_Recv_init(s->recv + edges[k].to, 1, edges[k].type, edges[k].source, k, WORLD, &requests[k]);
    MPI_Send_init(s->send + edges[k].from, 1, edges[k].type, edges[k].dest, k, WORLD,
                  &requests[4 + k]);
  }
  REPEAT(s, i) {
    MPI_Startall(kHaloRequests, requests);
    MPI_Waitall(kHaloRequests, requests, MPI_STATUSES_IGNORE);
  }
  for (int k = 0; k < kHaloRequests; k++) MPI_Request_free(&requests[k]);
  MPI_Type_free(&row);
  MPI_Type_free(&column);
}

static void barrier(Slice* s) { REPEAT(s, i) MPI_Barrier(WORLD); }

static void bcast(Slice* s) {
  REPEAT(s, i) {
    const int root = (int)(i % s->size);
    MPI_Bcast(root == s->rank ? s->send : s->recv, s->count, MPI_DOUBLE, root, WORLD);
  }
}

static void reduce(Slice* s) {
  REPEAT(s, i) {
    MPI_Reduce(s->send, s->recv, s->count, MPI_DOUBLE, MPI_SUM, (int)(i % s->size), WORLD);
  }
}

static void allreduce(Slice* s) {
  REPEAT(s, i) MPI_Allreduce(s->send, s->recv, s->count, MPI_DOUBLE, MPI_SUM, WORLD);
}

static void gather(Slice* s) {
  REPEAT(s, i) {
    const int root = (int)(i % s->size);
    MPI_Gather(s->send, s->count, MPI_DOUBLE, s->recv, s->count, MPI_DOUBLE, root, WORLD);
  }
}

static void scatter(Slice* s) {
  REPEAT(s, i) {
    const int root = (int)(i % s->size);
    MPI_Scatter(s->send, s->count, MPI_DOUBLE, s->recv, s->count, MPI_DOUBLE, root, WORLD);
  }
}

static void allgather(Slice* s) {
  REPEAT(s, i) MPI_Allgather(s->send, s->count, MPI_DOUBLE, s->recv, s->count, MPI_DOUBLE, WORLD);
}

static void alltoall(Slice* s) {
  REPEAT(s, i) MPI_Alltoall(s->send, s->count, MPI_DOUBLE, s->recv, s->count, MPI_DOUBLE, WORLD);
}

static void add(void* input, void* inout, int* length, MPI_Datatype* type) {
  (void)type;
  const double* terms = input;
  double* sums = inout;
  for (int i = 0; i < *length; i++) sums[i] += terms[i];
}

static void user_op(Slice* s) {
  MPI_Op op;
  MPI_Op_create(add, 1, &op);
  REPEAT(s, i) MPI_Allreduce(s->send, s->recv, s->count, MPI_DOUBLE, op, WORLD);
  MPI_Op_free(&op);
}

// A locked window that holds a copy of `send`. Within a host it is shared, the fastest kind.
static MPI_Win open_window(const Slice* s) {
  MPI_Comm host;
  int neighbours = 0;
  MPI_Comm_split_type(WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
  MPI_Comm_size(host, &neighbours);
  MPI_Comm_free(&host);
  MPI_Win win;
  double* data = NULL;
  const size_t bytes = s->count * sizeof(double);
  (neighbours == s->size ? MPI_Win_allocate_shared : MPI_Win_allocate)(
      (MPI_Aint)bytes, sizeof(double), MPI_INFO_NULL, WORLD, &data, &win);
  MPI_Win_lock_all(0, win);
  memcpy(data, s->send, bytes);
  MPI_Win_sync(win);
  MPI_Barrier(WORLD);
  return win;
}

static void close_window(MPI_Win win) {
  MPI_Win_unlock_all(win);
  MPI_Win_free(&win);
}

static void put(Slice* s) {
  MPI_Win win = open_window(s);
  REPEAT(s, i) {
    if (!s->leads) break;
    MPI_Put(s->send, s->count, MPI_DOUBLE, s->peer, 0, s->count, MPI_DOUBLE, win);
    MPI_Win_flush(s->peer, win);
  }
  if (s->leads) MPI_Get(s->recv, 1, MPI_DOUBLE, s->peer, s->count - 1, 1, MPI_DOUBLE, win);
  close_window(win);
}

static void get(Slice* s) {
  MPI_Win win = open_window(s);
  REPEAT(s, i) {
    if (!s->leads) break;
    MPI_Get(s->recv, s->count, MPI_DOUBLE, s->peer, 0, s->count, MPI_DOUBLE, win);
    MPI_Win_flush(s->peer, win);
  }
  close_window(win);
}

static void fetch_and_op(Slice* s) {
  MPI_Win win = open_window(s);
  const double one = 1;
  double first = 0;
  double old = 0;
  REPEAT(s, i) {
    if (!s->leads) break;
    MPI_Fetch_and_op(&one, &old, MPI_DOUBLE, s->peer, 0, MPI_SUM, win);
    MPI_Win_flush(s->peer, win);
    if (i == 0) first = old;
    s->recv[0] = old - first;
  }
  close_window(win);
}

const Loop kLoops[] = {
    {"pingpong", pingpong},
    {"window", window},
    {"halo", halo},
    {"barrier", barrier},
    {"bcast", bcast},
    {"reduce", reduce},
    {"allreduce", allreduce},
    {"gather", gather},
    {"scatter", scatter},
    {"allgather", allgather},
    {"alltoall", alltoall},
    {"userOp", user_op},
    {"put", put},
    {"get", get},
    {"fetchAndOp", fetch_and_op},
    {NULL, NULL},
};
