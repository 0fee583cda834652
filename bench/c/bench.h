// What the C loops and their hosts share. The hosts are a C program, Node and Python.
#pragma once

#include <stdbool.h>

// One timed slice of a loop. `send` and `recv` each hold `blocks` messages of `count` doubles.
typedef struct {
  double* send;
  double* recv;
  int count;
  int blocks;
  long iterations;
  int rank;
  int size;
  int peer;    // The other rank of this one's pair; MPI_PROC_NULL for the odd one out.
  bool leads;  // Whether this rank is the first of its pair.
  double seconds;
} Slice;

typedef struct {
  const char* name;
  void (*run)(Slice*);
} Loop;

// Each ends with an entry whose name is NULL.
extern const Loop kLoops[];
extern const Loop kArrayLoops[];

bool begin_pass(Slice* slice, int pass);

// Runs the next statement once to warm it, then `iterations` times on the clock, counting in `i`.
#define REPEAT(slice, i)                              \
  for (int pass = 0; begin_pass(slice, pass); pass++) \
    for (long i = 0, end = pass == 0 ? 1 : (slice)->iterations; i < end; i++)

// The seconds that the slowest rank took for `iterations` of the named loop. Collective.
double time_loop(const char* name, double* send, double* recv, int count, int blocks,
                 long iterations);

// The seconds that a cache line takes from rank 0 to its peer and back; 0 if they share no host.
// If it `pauses` first, the system may place the ranks anew. Collective.
double probe_placement(bool pauses);
