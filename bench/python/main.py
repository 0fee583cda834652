"""Times the mpi4py loops, as ../ranks/main.ts does those of node-mpi."""

import ctypes
import json
import math
import sys

import loops
import numpy as np
from mpi4py import MPI

SLICE_SECONDS = 0.001
FILLERS = 64

world = MPI.COMM_WORLD
c = ctypes.CDLL(sys.argv[1])
time_loop, probe = c.time_loop, c.probe_placement
time_loop.restype = probe.restype = ctypes.c_double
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
        self.bytes = self.send.view(np.uint8)

    def rewrite(self, iteration):
        self.bytes.fill((iteration + world.rank) % FILLERS)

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
    count, blocks, rounds, _ = map(int, numbers)
    timing = {"rounds": []}
    if not hasattr(loops, loop):
        return timing
    b = Bench(count, blocks)
    run = getattr(loops, loop)(b)

    probe(True)
    iterations, fastest = 2, math.inf
    for _ in range(rounds):
        fastest = min(fastest, time_slice(run, iterations) / iterations)
        iterations = 2 * math.ceil(SLICE_SECONDS / fastest / 2)
    for _ in range(rounds):
        before = probe(True)
        seconds = time_slice(run, iterations) / iterations
        timing["rounds"].append({"seconds": seconds, "probes": [before, probe(False)]})

    b.recv[:] = 0
    time_loop(reference.encode(), b.send.ctypes.data, b.recv.ctypes.data, count, blocks, world.size)
    expected = b.recv.copy()
    b.recv[:] = 0
    time_slice(run, world.size)
    if not np.array_equal(b.recv, expected):
        raise AssertionError(f"{loop} and C's {reference} differ on rank {world.rank}")
    for resource in reversed(b.kept):
        resource.Free()
    return timing


timings = [json.dumps(measure(task)) for task in sys.argv[2:]]
if world.rank == 0:
    print("\n".join(timings))
