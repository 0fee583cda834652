"""As ../ranks/large-object.ts."""

import json
import resource

import numpy as np
from mpi4py import MPI

BYTES = 256_000_000


def peak():
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


world = MPI.COMM_WORLD
before = peak()
field = np.ones(BYTES // 8 if world.rank == 1 else 0)
world.Barrier()
start = MPI.Wtime()
if world.rank == 1:
    world.send({"step": 1, "field": field}, 0)
else:
    field = world.recv(None, 1)["field"]
seconds = MPI.Wtime() - start
assert field.nbytes == BYTES and field[-1] == 1

receiver, sender = world.allgather(peak() - before - BYTES)
if world.rank == 0:
    print(json.dumps({"seconds": seconds, "sender": sender, "receiver": receiver}))
