"""The loops of ../loops in mpi4py. Each takes a Bench and returns a function of the iterations."""

import numpy as np
from mpi4py import MPI

try:
    from array_loops import redistribute, transpose  # noqa: F401
except ImportError:
    pass


def pingpong(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv, peer=b.peer, leads=b.leads):
        for _ in range(iterations):
            if leads:
                world.Send(send, peer)
            world.Recv(recv, peer, 0)
            if not leads:
                world.Send(send, peer)

    return run


def echo(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv, peer=b.peer, leads=b.leads):
        for i in range(iterations):
            if leads:
                world.Send(recv if i else send, peer)
            world.Recv(recv, peer, 0)
            if not leads:
                world.Send(recv, peer)

    return run


def freshPingpong(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv, peer=b.peer, leads=b.leads):
        for i in range(iterations):
            if not leads:
                world.Recv(recv, peer, 0)
            b.rewrite(i)
            world.Send(send, peer)
            if leads:
                world.Recv(recv, peer, 0)

    return run


def postedPingpong(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv, peer=b.peer, leads=b.leads):
        for _ in range(iterations):
            request = world.Irecv(recv, peer, 0)
            if leads:
                world.Send(send, peer)
            request.Wait()
            if not leads:
                world.Send(send, peer)

    return run


def subarrayPingpong(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv, peer=b.peer, leads=b.leads):
        for i in range(iterations):
            at = i % 64
            if leads:
                world.Send(send[at : at + 1], peer)
            world.Recv(recv[at : at + 1], peer, 0)
            if not leads:
                world.Send(send[at : at + 1], peer)

    return run


def sendrecv(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv, peer=b.peer):
        for _ in range(iterations):
            world.Sendrecv(send, peer, 0, recv, peer)

    return run


def window(b):
    messages = np.split(b.send if b.leads else b.recv, b.blocks)
    start = b.world.Isend if b.leads else b.world.Irecv
    acknowledge = b.world.Recv if b.leads else b.world.Send
    empty = np.empty(0)

    def run(iterations, peer=b.peer):
        for _ in range(iterations):
            MPI.Request.Waitall([start(message, peer, 0) for message in messages])
            acknowledge(empty, peer, 1)

    return run


def _halo_poster(b, receive, send):
    n, rank, size = b.count, b.world.rank, b.world.size
    column = b.keep(MPI.DOUBLE.Create_vector(n - 2, 1, n).Commit())
    following, previous = (rank + 1) % size, (rank - 1) % size
    return lambda into=b.recv, out=b.send: [
        receive(into[(n - 1) * n + 1 : n * n - 1], following, 0),
        receive(into[1 : n - 1], previous, 1),
        receive([into[2 * n - 1 :], 1, column], following, 2),
        receive([into[n:], 1, column], previous, 3),
        send(out[n + 1 : 2 * n - 1], previous, 0),
        send(out[(n - 2) * n + 1 : (n - 1) * n - 1], following, 1),
        send([out[n + 1 :], 1, column], previous, 2),
        send([out[2 * n - 2 :], 1, column], following, 3),
    ]


def halo(b):
    def run(iterations, post=_halo_poster(b, b.world.Irecv, b.world.Isend)):
        for _ in range(iterations):
            MPI.Request.Waitall(post())

    return run


def persistentHalo(b):
    requests = list(map(b.keep, _halo_poster(b, b.world.Recv_init, b.world.Send_init)()))

    def run(iterations):
        for _ in range(iterations):
            MPI.Prequest.Startall(requests)
            MPI.Request.Waitall(requests)

    return run


def barrier(b):
    def run(iterations, world=b.world):
        for _ in range(iterations):
            world.Barrier()

    return run


def bcast(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv):
        rank, size = world.rank, world.size
        for i in range(iterations):
            root = i % size
            world.Bcast(send if root == rank else recv, root)

    return run


def freshBcast(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv):
        rank, size = world.rank, world.size
        for i in range(iterations):
            root = i % size
            if root == rank:
                b.rewrite(i)
            world.Bcast(send if root == rank else recv, root)

    return run


def reduce(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv, size=b.world.size, op=MPI.SUM):
        for i in range(iterations):
            world.Reduce(send, recv, op, i % size)

    return run


def allreduce(b, op=MPI.SUM):
    def run(iterations, world=b.world, send=b.send, recv=b.recv):
        for _ in range(iterations):
            world.Allreduce(send, recv, op)

    return run


def scalarAllreduce(b):
    def run(iterations, world=b.world, value=float(b.send[0])):
        for _ in range(iterations):
            total = world.allreduce(value)
        b.recv[0] = total

    return run


def gather(b):
    def run(iterations, world=b.world, send=b.send[: b.count], recv=b.recv, size=b.world.size):
        for i in range(iterations):
            world.Gather(send, recv, i % size)

    return run


def scatter(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv[: b.count], size=b.world.size):
        for i in range(iterations):
            world.Scatter(send, recv, i % size)

    return run


def allgather(b):
    def run(iterations, world=b.world, send=b.send[: b.count], recv=b.recv):
        for _ in range(iterations):
            world.Allgather(send, recv)

    return run


def alltoall(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv):
        for _ in range(iterations):
            world.Alltoall(send, recv)

    return run


def freshAlltoall(b):
    def run(iterations, world=b.world, send=b.send, recv=b.recv):
        for i in range(iterations):
            b.rewrite(i)
            world.Alltoall(send, recv)

    return run


def allgatherv(b):
    def run(iterations, world=b.world, send=b.send[: b.count], recv=b.recv):
        counts = [b.count] * world.size
        for _ in range(iterations):
            world.Allgatherv(send, [recv, counts])

    return run


def userOp(b):
    def add(terms, sums, _datatype):
        sums = np.frombuffer(sums)
        sums += np.frombuffer(terms)

    return allreduce(b, b.keep(MPI.Op.Create(add, commute=True)))


def _record(b):
    return {"id": 7, "name": "sample", "done": False, "value": float(b.send[0])}


def _object_pingpong(b, message, key="value"):
    def run(iterations, world=b.world, peer=b.peer, leads=b.leads):
        for _ in range(iterations):
            if leads:
                world.send(message, peer)
            received = world.recv(None, peer, 0)
            if not leads:
                world.send(message, peer)
        if received is not None:
            b.recv[:] = received[key]

    return run


def objectPingpong(b):
    return _object_pingpong(b, _record(b))


def nestedObjectPingpong(b):
    return _object_pingpong(b, {"id": int(b.send[0]), "name": "abc", "xs": [1.5, 2, 3]}, "id")


def arrayObjectPingpong(b):
    return _object_pingpong(b, {**_record(b), "value": b.send})


def objectBcast(b):
    def run(iterations, world=b.world, message=_record(b)):
        rank, size = world.rank, world.size
        for i in range(iterations):
            root = i % size
            received = world.bcast(message, root)
            if root != rank:
                b.recv[0] = received["value"]

    return run


class _Window:
    """A locked window that holds a copy of `send`. Within a host it is shared."""

    def __init__(self, b):
        host = b.keep(b.world.Split_type(MPI.COMM_TYPE_SHARED))
        allocate = MPI.Win.Allocate_shared if host.size == b.world.size else MPI.Win.Allocate
        self.win = allocate(b.send.nbytes, b.send.itemsize, comm=b.world)
        self.win.Lock_all()
        np.frombuffer(self.win.tomemory(), count=b.count)[:] = b.send
        self.win.Sync()
        b.world.Barrier()

    def Free(self):
        self.win.Unlock_all()
        self.win.Free()


def put(b):
    def run(iterations, win=b.keep(_Window(b)).win, send=b.send, peer=b.peer):
        for _ in range(iterations if b.leads else 0):
            win.Put(send, peer)
            win.Flush(peer)
        if b.leads:
            win.Get(b.recv[:1], peer, b.count - 1)
            win.Flush(peer)

    return run


def get(b):
    def run(iterations, win=b.keep(_Window(b)).win, recv=b.recv, peer=b.peer):
        for _ in range(iterations if b.leads else 0):
            win.Get(recv, peer)
            win.Flush(peer)

    return run


def fetchAndOp(b):
    def run(iterations, win=b.keep(_Window(b)).win, one=np.ones(1), old=np.zeros(1), peer=b.peer):
        first = old[0]
        for i in range(iterations if b.leads else 0):
            win.Fetch_and_op(one, old, peer)
            win.Flush(peer)
            if i == 0:
                first = old[0]
        b.recv[0] = old[0] - first

    return run
