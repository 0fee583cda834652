/** A real MPI receive for a message of any size; see native/extras/objects.cc. */
import { existsSync } from 'node:fs';
import { native } from '../../core/addon.js';
import { NOTHING } from '../../core/buffers/side.js';
import type { View } from '../../core/buffers/types.js';
import { readSwitch } from '../../loader/variables.js';
import type { Comm } from '../../mpi/communicators/comm.js';
import { newRequest } from '../../mpi/requests/forms.js';
import { Operation } from '../../mpi/requests/pending.js';
import type { Request } from '../../mpi/requests/request.js';
import { allocateWords, wordsFor, type Words } from './wire.js';

declare module '../../core/addon.js' {
  interface Addon {
    receiveUnbounded(comm: number, source: number, tag: number): number | null;
    emptyRegion(region: number, message: View): void;
  }
}

export interface UnboundedReceive {
  readonly request: Request;
  /** What has arrived, once the request has finished. */
  words: Words;
}

/** Their libraries may register a receive's memory as it is posted, which pins every page. */
const RDMA_DEVICES = ['/dev/infiniband', '/dev/cxi0', '/dev/hfi1_0', '/dev/kgni0'];

let isAllowed: boolean | undefined;

export function mayPostUnbounded(): boolean {
  return (isAllowed ??= !(readSwitch('NODE_MPI_RDMA') ?? RDMA_DEVICES.some(existsSync)));
}

/** `null` if the process has no address space to spare, or the library refuses it. */
export function receiveUnbounded(comm: Comm, source: number, tag: number): UnboundedReceive | null {
  const region = native.receiveUnbounded(comm.id, source, tag);
  if (region === null) return null;
  const request = newRequest(Operation.Receive, 1, NOTHING);
  const receive: UnboundedReceive = { request, words: allocateWords(0) };
  request.onFinish(() => {
    receive.words = allocateWords(request.error ? 0 : wordsFor(request.status.bytes));
    native.emptyRegion(region, receive.words);
  });
  return receive;
}
