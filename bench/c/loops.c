// The loops that the others are measured against, and whose results they must match.
#include <mpi.h>
#include <stddef.h>
#include <string.h>

#include "bench.h"

#define WORLD MPI_COMM_WORLD

enum { kLongestWindow = 64, kHaloRequests = 8, kSubarrays = 64, kFillers = 64 };

static void pingpong(Slice* s) {
  REPEAT(s, i) {
    if (s->leads) MPI_Send(s->send, s->count, MPI_DOUBLE, s->peer, 0, WORLD);
    MPI_Recv(s->recv, s->count, MPI_DOUBLE, s->peer, 0, WORLD, MPI_STATUS_IGNORE);
    if (!s->leads) MPI_Send(s->send, s->count, MPI_DOUBLE, s->peer, 0, WORLD);
  }
}

// Both ranks send on what has just arrived.
static void echo(Slice* s) {
  REPEAT(s, i) {
    if (s->leads) MPI_Send(i == 0 ? s->send : s->recv, s->count, MPI_DOUBLE, s->peer, 0, WORLD);
    MPI_Recv(s->recv, s->count, MPI_DOUBLE, s->peer, 0, WORLD, MPI_STATUS_IGNORE);
    if (!s->leads) MPI_Send(s->recv, s->count, MPI_DOUBLE, s->peer, 0, WORLD);
  }
}

static void rewrite(const Slice* s, long i) {
  memset(s->send, (int)((i + s->rank) % kFillers), sizeof(double) * s->count * s->blocks);
}

static void fresh_pingpong(Slice* s) {
  REPEAT(s, i) {
    if (!s->leads) MPI_Recv(s->recv, s->count, MPI_DOUBLE, s->peer, 0, WORLD, MPI_STATUS_IGNORE);
    rewrite(s, i);
    MPI_Send(s->send, s->count, MPI_DOUBLE, s->peer, 0, WORLD);
    if (s->leads) MPI_Recv(s->recv, s->count, MPI_DOUBLE, s->peer, 0, WORLD, MPI_STATUS_IGNORE);
  }
}

static void posted_pingpong(Slice* s) {
  REPEAT(s, i) {
    MPI_Request request;
    MPI_Irecv(s->recv, s->count, MPI_DOUBLE, s->peer, 0, WORLD, &request);
    if (s->leads) MPI_Send(s->send, s->count, MPI_DOUBLE, s->peer, 0, WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (!s->leads) MPI_Send(s->send, s->count, MPI_DOUBLE, s->peer, 0, WORLD);
  }
}

static void subarray_pingpong(Slice* s) {
  REPEAT(s, i) {
    const long at = i % kSubarrays;
    if (s->leads) MPI_Send(s->send + at, 1, MPI_DOUBLE, s->peer, 0, WORLD);
    MPI_Recv(s->recv + at, 1, MPI_DOUBLE, s->peer, 0, WORLD, MPI_STATUS_IGNORE);
    if (!s->leads) MPI_Send(s->send + at, 1, MPI_DOUBLE, s->peer, 0, WORLD);
  }
}

static void sendrecv(Slice* s) {
  REPEAT(s, i) {
    MPI_Sendrecv(s->send, s->count, MPI_DOUBLE, s->peer, 0, s->recv, s->count, MPI_DOUBLE, s->peer,
                 MPI_ANY_TAG, WORLD, MPI_STATUS_IGNORE);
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

typedef int (*Receive)(void*, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request*);
typedef int (*Send)(const void*, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request*);

// The four edges of a square block go to the two neighbours on a ring.
static inline void post_halo(const Slice* s, MPI_Datatype column, Receive receive, Send send,
                             MPI_Request* requests) {
  const int n = s->count;
  const int next = (s->rank + 1) % s->size;
  const int previous = (s->rank + s->size - 1) % s->size;
  receive(s->recv + (size_t)(n - 1) * n + 1, n - 2, MPI_DOUBLE, next, 0, WORLD, requests++);
  receive(s->recv + 1, n - 2, MPI_DOUBLE, previous, 1, WORLD, requests++);
  receive(s->recv + n + n - 1, 1, column, next, 2, WORLD, requests++);
  receive(s->recv + n, 1, column, previous, 3, WORLD, requests++);
  send(s->send + n + 1, n - 2, MPI_DOUBLE, previous, 0, WORLD, requests++);
  send(s->send + (size_t)(n - 2) * n + 1, n - 2, MPI_DOUBLE, next, 1, WORLD, requests++);
  send(s->send + n + 1, 1, column, previous, 2, WORLD, requests++);
  send(s->send + n + n - 2, 1, column, next, 3, WORLD, requests);
}

static MPI_Datatype column_of(int n) {
  MPI_Datatype column;
  MPI_Type_vector(n - 2, 1, n, MPI_DOUBLE, &column);
  MPI_Type_commit(&column);
  return column;
}

static void halo(Slice* s) {
  MPI_Datatype column = column_of(s->count);
  MPI_Request requests[kHaloRequests];
  REPEAT(s, i) {
    post_halo(s, column, MPI_Irecv, MPI_Isend, requests);
    MPI_Waitall(kHaloRequests, requests, MPI_STATUSES_IGNORE);
  }
  MPI_Type_free(&column);
}

static void persistent_halo(Slice* s) {
  MPI_Datatype column = column_of(s->count);
  MPI_Request requests[kHaloRequests];
  post_halo(s, column, MPI_Recv_init, MPI_Send_init, requests);
  REPEAT(s, i) {
    MPI_Startall(kHaloRequests, requests);
    MPI_Waitall(kHaloRequests, requests, MPI_STATUSES_IGNORE);
  }
  for (int k = 0; k < kHaloRequests; k++) MPI_Request_free(&requests[k]);
  MPI_Type_free(&column);
}

static void barrier(Slice* s) { REPEAT(s, i) MPI_Barrier(WORLD); }

static void bcast(Slice* s) {
  REPEAT(s, i) {
    const int root = (int)(i % s->size);
    MPI_Bcast(root == s->rank ? s->send : s->recv, s->count, MPI_DOUBLE, root, WORLD);
  }
}

static void fresh_bcast(Slice* s) {
  REPEAT(s, i) {
    const int root = (int)(i % s->size);
    if (root == s->rank) rewrite(s, i);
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

static void fresh_alltoall(Slice* s) {
  REPEAT(s, i) {
    rewrite(s, i);
    MPI_Alltoall(s->send, s->count, MPI_DOUBLE, s->recv, s->count, MPI_DOUBLE, WORLD);
  }
}

static void allgatherv(Slice* s) {
  int counts[s->size];
  int displs[s->size];
  for (int k = 0; k < s->size; k++) counts[k] = s->count, displs[k] = k * s->count;
  REPEAT(s, i) {
    MPI_Allgatherv(s->send, s->count, MPI_DOUBLE, s->recv, counts, displs, MPI_DOUBLE, WORLD);
  }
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
    {"echo", echo},
    {"freshPingpong", fresh_pingpong},
    {"postedPingpong", posted_pingpong},
    {"subarrayPingpong", subarray_pingpong},
    {"sendrecv", sendrecv},
    {"window", window},
    {"halo", halo},
    {"persistentHalo", persistent_halo},
    {"barrier", barrier},
    {"bcast", bcast},
    {"reduce", reduce},
    {"allreduce", allreduce},
    {"gather", gather},
    {"scatter", scatter},
    {"allgather", allgather},
    {"alltoall", alltoall},
    {"freshBcast", fresh_bcast},
    {"freshAlltoall", fresh_alltoall},
    {"allgatherv", allgatherv},
    {"userOp", user_op},
    {"put", put},
    {"get", get},
    {"fetchAndOp", fetch_and_op},
    {NULL, NULL},
};
