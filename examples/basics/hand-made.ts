/** A barrier and two broadcasts, built from point-to-point messages. */
import { startall, waitall, type Intracomm, type PersistentRequest } from 'node-mpi';

/**
 * In each round a rank signals the rank 1, 2, 4, ... places ahead, and waits for the one as far
 * behind. After the last round it has heard, at first or second hand, from all.
 */
export class Barrier {
  readonly #rounds: PersistentRequest[][] = [];

  constructor(comm: Intracomm) {
    const { rank, size } = comm;
    for (let distance = 1; distance < size; distance *= 2) {
      this.#rounds.push([
        comm.recvInit(new Uint8Array(0), (rank - distance + size) % size),
        comm.sendInit(new Uint8Array(0), (rank + distance) % size),
      ]);
    }
  }

  wait(): void {
    for (const round of this.#rounds) waitall(startall(round));
  }

  free(): void {
    for (const request of this.#rounds.flat()) request.free();
  }
}

/** Rank 0 sends to each other rank in turn: size - 1 steps. */
export function linearBroadcast(comm: Intracomm, data: Float64Array): void {
  if (comm.rank > 0) comm.recv(data, 0);
  else for (let dest = 1; dest < comm.size; dest++) comm.send(data, dest);
}

/** Every rank that has the data passes it on, so the holders double: log2(size) steps. */
export function treeBroadcast(
  comm: Intracomm,
  data: Float64Array,
  onSend?: (step: number, dest: number) => void,
): void {
  const { rank, size } = comm;
  for (let step = 0, holders = 1; holders < size; step++, holders *= 2) {
    if (rank < holders && rank + holders < size) {
      comm.send(data, rank + holders);
      onSend?.(step, rank + holders);
    } else if (rank >= holders && rank < 2 * holders) {
      comm.recv(data, rank - holders);
    }
  }
}
