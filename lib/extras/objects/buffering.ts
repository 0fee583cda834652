/**
 * Sends for hosts that post no unbounded receives. There a rank inside a blocking collective takes no
 * object, so a send that waited for it could be what the collective is waiting for. The message is a
 * copy in any case: it is left to MPI, and the send is complete.
 */
import { PROC_NULL } from '../../core/constants.js';
import { onFinalize } from '../../core/hooks.js';
import type { Comm } from '../../mpi/communicators/comm.js';
import { Completion } from '../../mpi/requests/batch.js';
import { advanceOne, poll } from '../../mpi/requests/pending.js';
import type { Request } from '../../mpi/requests/request.js';
import type { Encoded } from './codec/message.js';
import { mayPostUnbounded } from './unbounded.js';
import { EAGER_BYTES, messageOf } from './wire.js';

/** Once this much is on its way, sends wait for their receivers again. */
const MOST_BYTES = 2 ** 28;
const MOST_MESSAGES = 1024;

/** With the length of each. */
const underWay = new Map<Request, number>();
let bytesUnderWay = 0;

// The program has been told that they are complete.
onFinalize(() => {
  for (const request of underWay.keys()) {
    while (!request.finished) advanceOne(Completion.WaitAll, request);
  }
});

export function shouldBuffer({ byteLength }: Encoded): boolean {
  if (byteLength <= EAGER_BYTES || mayPostUnbounded()) return false;
  poll([...underWay.keys()]);
  for (const [request, bytes] of underWay) {
    if (!request.finished) continue;
    underWay.delete(request);
    bytesUnderWay -= bytes;
  }
  return bytesUnderWay < MOST_BYTES && underWay.size < MOST_MESSAGES;
}

/** Gives a request that needs nothing of the receiver. */
export function sendBuffered(comm: Comm, encoded: Encoded, dest: number, tag: number): Request {
  const request = comm.isend(messageOf(encoded), dest, tag);
  request.free();
  underWay.set(request, encoded.byteLength);
  bytesUnderWay += encoded.byteLength;
  return comm.isend(encoded.head, PROC_NULL, tag);
}
