"""As ../c/startup.c: after importing mpi4py or, given `bare`, after nothing."""

import os
import sys
import time

if sys.argv[1] != "bare":
    from mpi4py import MPI  # noqa: F401

seconds = (time.monotonic_ns() - int(sys.argv[-1])) / 1e9
with open("/proc/self/statm", encoding="ascii") as statm:
    resident = int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
sys.stdout.write(f'{{"seconds":{seconds},"bytes":{resident}}}\n')
