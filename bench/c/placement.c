// Tells how far apart the cores of rank 0 and its peer lie, without MPI's help: the two bounce one
// cache line through a shared window. Node and Python call this same code.
#define _GNU_SOURCE
#include <mpi.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

#include "bench.h"

enum { kBatches = 3, kBounces = 100, kSpinsBeforeYield = 10000, kPauseMicroseconds = 500 };

static bool is_set_up = false;
static int role = 0;
static atomic_long* ball = NULL;  // Stays NULL on the other ranks, and if the two share no host.
static MPI_Comm pair;
static MPI_Win window;

static int free_window(MPI_Comm comm, int key, void* value, void* extra) {
  (void)comm, (void)key, (void)value, (void)extra;
  MPI_Comm_free(&pair);
  return MPI_Win_free(&window);
}

static void set_up(void) {
  int rank = 0;
  int size = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  const bool plays = rank == 0 || rank == size / 2;
  MPI_Comm_split_type(MPI_COMM_WORLD, plays ? MPI_COMM_TYPE_SHARED : MPI_UNDEFINED, 0,
                      MPI_INFO_NULL, &pair);
  is_set_up = true;
  if (!plays) return;
  MPI_Comm_size(pair, &size);
  MPI_Comm_rank(pair, &role);
  if (size == 2) {
    MPI_Aint bytes = 0;
    int unit = 0;
    MPI_Win_allocate_shared(sizeof *ball, 1, MPI_INFO_NULL, pair, &ball, &window);
    MPI_Win_shared_query(window, 0, &bytes, &unit, &ball);
    if (role == 0) atomic_store(ball, 0);
    MPI_Barrier(pair);
    // MPI_Finalize deletes the attributes of MPI_COMM_SELF first.
    int key = 0;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, free_window, &key, NULL);
    MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
  }
}

// Linux may wake two unbound ranks on one core, and leave them there for a second.
static void leave_shared_core(void) {
  int cores[2];
  const int own = sched_getcpu();
  MPI_Allgather(&own, 1, MPI_INT, cores, 1, MPI_INT, pair);
  cpu_set_t allowed;
  if (role == 0 || cores[0] != own || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t others = allowed;
  CPU_CLR(own, &others);
  sched_setaffinity(0, sizeof others, &others);
  sched_setaffinity(0, sizeof allowed, &allowed);
}

double probe_placement(bool pauses) {
  static long turn = 0;
  if (!is_set_up) set_up();
  if (pauses) usleep(kPauseMicroseconds);
  if (pauses && ball != NULL) leave_shared_core();
  double fastest = 0;
  for (int batch = 0; ball != NULL && batch < kBatches; batch++) {
    const double start = MPI_Wtime();
    for (int bounce = 0; bounce < kBounces; bounce++, turn += 2) {
      for (long spins = 1; atomic_load(ball) != turn + role; spins++) {
        if (spins > kSpinsBeforeYield) sched_yield();
      }
      atomic_store_explicit(ball, turn + role + 1, memory_order_release);
    }
    const double seconds = (MPI_Wtime() - start) / kBounces;
    if (batch == 0 || seconds < fastest) fastest = seconds;
  }
  return fastest;
}
