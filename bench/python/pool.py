"""The time for each empty task in mpi4py.futures, as in ../ranks/pool.ts."""

import json
import time

from mpi4py.futures import MPICommExecutor

TASKS = 1000


def empty(x):
    return x


def seconds_each(run):
    run()
    start = time.perf_counter()
    results = run()
    seconds = time.perf_counter() - start
    assert results == list(range(TASKS))
    return seconds / TASKS


with MPICommExecutor() as pool:
    if pool is not None:
        single = seconds_each(
            lambda: [future.result() for future in [pool.submit(empty, i) for i in range(TASKS)]]
        )
        mapped = seconds_each(lambda: list(pool.map(empty, range(TASKS))))
        print(json.dumps({"single": single, "mapped": mapped}))
