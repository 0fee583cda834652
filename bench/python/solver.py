"""The algorithm of examples/solver.ts in NumPy and mpi4py. Usage: solver.py N TOLERANCE"""

import json
import sys

import numpy as np
from mpi4py import MPI


def chirp(k, n, parts, part):
    t = np.array_split(np.arange(1, n + 1) / (n + 1), parts)[part]
    rate = k * np.pi
    value = np.sin(rate * t * t)
    return value, 2 * rate * np.cos(rate * t * t) - (2 * rate * t) ** 2 * value


def create_halo(grid, field):
    rows, columns = field.shape[0] - 2, field.shape[1] - 2
    row = MPI.DOUBLE.Create_contiguous(columns).Commit()
    column = MPI.DOUBLE.Create_vector(rows, 1, columns + 2).Commit()
    (up, down), (left, right) = grid.Shift(0, 1), grid.Shift(1, 1)

    def line(kind, i, j):
        return [field.ravel()[(i + 1) * (columns + 2) + j + 1 :], 1, kind]

    return [
        grid.Recv_init(line(row, -1, 0), up),
        grid.Recv_init(line(row, rows, 0), down),
        grid.Recv_init(line(column, 0, -1), left),
        grid.Recv_init(line(column, 0, columns), right),
        grid.Send_init(line(row, 0, 0), up),
        grid.Send_init(line(row, rows - 1, 0), down),
        grid.Send_init(line(column, 0, 0), left),
        grid.Send_init(line(column, 0, columns - 1), right),
    ]


def solve(grid, n, tolerance):
    def dot(a, b):
        total = np.array(np.vdot(a, b))
        grid.Allreduce(MPI.IN_PLACE, total)
        return float(total)

    y, y_curvature = chirp(2, n, grid.dims[0], grid.coords[0])
    x, x_curvature = chirp(3, n, grid.dims[1], grid.coords[1])
    residual = np.pad(-(np.outer(y, x_curvature) + np.outer(y_curvature, x)) / (n + 1) ** 2, 1)
    direction = residual.copy()
    solution, product, scaled = (np.zeros_like(residual) for _ in range(3))
    inner = product[1:-1, 1:-1]
    neighbours = direction[1:-1, :-2], direction[1:-1, 2:], direction[:-2, 1:-1], direction[2:, 1:-1]
    halo = create_halo(grid, direction)
    squared_norm = first_squared_norm = dot(residual, residual)
    iterations = 0

    grid.Barrier()
    start = MPI.Wtime()
    while (squared_norm / first_squared_norm) ** 0.5 > tolerance:
        MPI.Prequest.Startall(halo)
        MPI.Request.Waitall(halo)
        np.multiply(direction[1:-1, 1:-1], 4, out=inner)
        for neighbour in neighbours:
            inner -= neighbour
        alpha = squared_norm / dot(direction, product)
        residual -= np.multiply(product, alpha, out=scaled)
        previous, squared_norm = squared_norm, dot(residual, residual)
        solution += np.multiply(direction, alpha, out=scaled)
        direction *= squared_norm / previous
        direction += residual
        iterations += 1
    seconds = MPI.Wtime() - start

    error = grid.allreduce(float(np.abs(solution[1:-1, 1:-1] - np.outer(y, x)).max()), MPI.MAX)
    if grid.rank == 0:
        print(json.dumps({"iterations": iterations, "maxError": error, "seconds": seconds}))


def main():
    n, tolerance = int(sys.argv[1]), float(sys.argv[2])
    world = MPI.COMM_WORLD
    grid = world.Create_cart([min(parts, n) for parts in MPI.Compute_dims(world.size, 2)])
    if grid != MPI.COMM_NULL:
        solve(grid, n, tolerance)


main()
