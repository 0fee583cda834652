/**
 * Sees through the requests that are left at the end, where `MPI_Finalize` would stop moving them
 * and so leave their peers waiting. Nothing tells a peer that is late from one that will never
 * come, so only what the standard promises to finish is waited for without a limit.
 */
import { context } from '../../errors/errors.js';
import { loader } from '../../loader/addons.js';
import { hasFault } from '../../vendors/index.js';
import { STDERR, writeAll } from '../environment/output.js';
import { progress } from './progress.js';

interface Request {
  readonly call: string;
  readonly freed: boolean;
  readonly finished: boolean;
}

interface Leftover {
  readonly request: Request;
  readonly kind: 'send' | 'receive' | 'other';
}

const PATIENCE_MS = 10_000;
/** Shorter, since leaving the scope of a `using` frees a receive that nobody meant to match. */
const FREED_RECEIVE_MS = 1000;

/** Only the program could have completed these. */
const NEEDS_THE_PROGRAM = /^(grequestStart|p(send|recv)Init)$/;

/** native/vendors/ucx_farewell.cc keeps the messages of such a library moving. */
function messagesKeepMoving(): boolean {
  return hasFault('finalizeStopsAnswering') && loader().hasSymbol('ucp_disconnect_nb');
}

function limitOf({ kind, request }: Leftover): number {
  if (!request.freed) return PATIENCE_MS;
  return kind === 'receive' ? FREED_RECEIVE_MS : Infinity;
}

function tell({ call, freed }: Request): void {
  const rest = freed
    ? `waits for another rank to complete the ${call}() that it freed`
    : `gives up on ${call}(), which it never waited for; a rank that still needs it may hang`;
  writeAll(STDERR, `node-mpi: rank ${context.rank ?? ''} has ended, and ${rest}.\n`);
}

export function seeThrough(leftovers: readonly Leftover[], poll: () => void): void {
  // Checked mode polls until every rank has ended.
  if (leftovers.length === 0 || progress.onStall !== null || !hasFault('finalizeDropsRequests')) {
    return;
  }
  let left = leftovers.filter(({ kind, request }) =>
    kind === 'other' ? !NEEDS_THE_PROGRAM.test(request.call) : !messagesKeepMoving(),
  );
  const start = Date.now();
  let hasTold = false;
  while (left.length > 0) {
    poll();
    const waited = Date.now() - start;
    left = left.filter(({ request }) => !request.finished);
    if (waited >= PATIENCE_MS && !hasTold && left.length > 0) {
      tell((left.find(({ request }) => request.freed) ?? left[0]).request);
      hasTold = true;
    }
    left = left.filter((each) => waited < limitOf(each));
  }
}
