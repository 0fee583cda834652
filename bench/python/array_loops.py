"""The transposes of ../loops/arrays.ts in mpi4py-fft, which installs only where FFTW is."""

import numpy as np
from mpi4py_fft.pencil import Pencil, Subcomm


def _copy(b, turns):
    n = b.count
    rows = Pencil(Subcomm(b.world, [0, 1]), (n, n), axis=1)
    columns = rows.pencil(0)
    forward = rows.transfer(columns, float).forward
    own = rows.subshape[0]
    send, recv = b.send[: own * n].reshape(own, n), b.recv[: own * n]
    between = np.empty((n, own)) if turns else recv.reshape(n, own)

    def run(iterations):
        for _ in range(iterations):
            forward(send, between)
            if turns:
                np.copyto(recv.reshape(own, n), between.T)

    return run


def redistribute(b):
    return _copy(b, False)


def transpose(b):
    return _copy(b, True)
