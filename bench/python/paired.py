"""Times each mpi4py loop in turn with its C loop, as ../ranks/paired.ts does for node-mpi."""

import ctypes
import json
import sys

import loops
import numpy as np
from mpi4py import MPI

world = MPI.COMM_WORLD
time_loop = ctypes.CDLL(sys.argv[1]).time_loop
time_loop.restype = ctypes.c_double
time_loop.argtypes = [ctypes.c_char_p, *[ctypes.c_void_p] * 2, *[ctypes.c_int] * 2, ctypes.c_long]


class Bench:
    """What a loop works on; see Bench in ../loops/types.ts."""

    def __init__(self, count, blocks):
        half = world.size // 2
        self.world, self.count, self.blocks = world, count, blocks
        self.send = np.arange(1.0, count * blocks + 1) * (world.rank + 1)
        self.recv = np.zeros(count * blocks)
        self.leads = world.rank < half
        self.peer = world.rank + half if self.leads else world.rank - half
        if world.rank == 2 * half:
            self.peer = MPI.PROC_NULL
        self.kept = []

    def keep(self, resource):
        self.kept.append(resource)
        return resource


def time_slice(run, iterations):
    run(1)
    world.Barrier()
    start = MPI.Wtime()
    run(iterations)
    return world.allreduce(MPI.Wtime() - start, MPI.MAX)


def measure(task):
    loop, reference, *numbers = task.split(",")
    count, blocks, rounds, iterations = map(int, numbers)
    timing = {"iterations": iterations, "own": [], "c": []}
    if not hasattr(loops, loop):
        return timing
    b = Bench(count, blocks)
    run = getattr(loops, loop)(b)
    arrays = b.send.ctypes.data, b.recv.ctypes.data
    sides = {
        "own": lambda n: time_slice(run, n),
        "c": lambda n: time_loop(reference.encode(), *arrays, count, blocks, n),
    }

    sides["c"](world.size)
    expected = b.recv.copy()
    b.recv[:] = 0
    sides["own"](world.size)
    if not np.array_equal(b.recv, expected):
        raise AssertionError(f"{loop} and C's {reference} differ on rank {world.rank}")

    for turn in range(rounds):
        for side in ("own", "c") if turn % 2 else ("c", "own"):
            timing[side].append(sides[side](iterations))
    for resource in reversed(b.kept):
        resource.Free()
    return timing


timings = [json.dumps(measure(task)) for task in sys.argv[2:]]
if world.rank == 0:
    print("\n".join(timings))
