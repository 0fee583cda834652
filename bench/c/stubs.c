// Preloaded in place of the library's collectives, as a profiling tool would be. They return at
// once, so what is left of a call is the binding's own work, for a communicator of the real size.

#define STUB(name)                   \
  int MPI_##name(void) { return 0; } \
  int MPI_##name##_c(void) { return 0; }

STUB(Barrier)
STUB(Bcast)
STUB(Allreduce)
STUB(Allgather)
STUB(Alltoall)
STUB(Allgatherv)
