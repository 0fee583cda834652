/** Makes the ranks of a collective call fail together, where one would leave the others waiting. */
import { MpiError, SUM, type ErrorCode, type Intracomm } from '../../index.js';
import { explain, Mistake, refuse } from './errors.js';

/** What a rank has made of its arguments. */
export interface Proposal {
  /** What must be the same on all ranks, in words for an error. */
  readonly terms?: string;
  /** A number to be summed over the ranks, which saves a reduction of its own. */
  readonly share?: number;
}

interface Account {
  text: string;
  failure: { code: ErrorCode; message: string } | null;
}

const enum Slot {
  Share,
  Failures,
  Low,
  LowSquared,
  High,
  HighSquared,
  Length,
}

const mine = new Float64Array(Slot.Length);
const totals = new Float64Array(Slot.Length);

function hashOf(text: string, seed = 0x811c9dc5): number {
  let hash = seed;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

/**
 * Whether every rank has the same hash, and none has failed. Numbers are all equal just if their sum
 * and the sum of their squares are what one rank's would give. Halves of 16 bits keep those exact.
 */
function isUnanimous(comm: Intracomm, hash: number, failed: boolean, share: number): boolean {
  mine[Slot.Share] = share;
  mine[Slot.Failures] = failed ? 1 : 0;
  mine[Slot.Low] = hash & 0xffff;
  mine[Slot.LowSquared] = mine[Slot.Low] * mine[Slot.Low];
  mine[Slot.High] = hash >>> 16;
  mine[Slot.HighSquared] = mine[Slot.High] * mine[Slot.High];
  comm.allreduce(mine, totals, SUM);
  for (let slot = Slot.Low; slot < Slot.Length; slot++) {
    if (totals[slot] !== comm.size * mine[slot]) return false;
  }
  return totals[Slot.Failures] === 0;
}

function failureOf(error: unknown): Account['failure'] {
  const code = error instanceof Mistake || error instanceof MpiError ? error.code : 'MPI_ERR_OTHER';
  const message = error instanceof Error ? error.message : String(error);
  return { code: code ?? 'MPI_ERR_ARG', message };
}

function failTogether(comm: Intracomm, call: string, text: string, errors: unknown[]): never {
  const failure = errors.length > 0 ? failureOf(errors[0]) : null;
  const accounts = comm.objects.allgather<Account>({ text, failure });
  if (failure !== null) throw explain(call, errors[0]);
  for (const [rank, { failure }] of accounts.entries()) {
    if (failure !== null) refuse(call, failure.code, `${failure.message} (Found by rank ${rank}.)`);
  }
  const odd = accounts.findIndex((account) => account.text !== accounts[0].text);
  const calls = `Rank 0 called ${accounts[0].text}, but rank ${odd} called ${accounts[odd].text}.`;
  return refuse(call, 'MPI_ERR_NOT_SAME', `the ranks disagree. ${calls}`);
}

/**
 * Runs `step`, and throws on every rank if it threw on any, or if the ranks' terms differ. Every
 * use makes the same reduction, so ranks that are in different calls find that out too.
 */
export function together<P extends Proposal>(comm: Intracomm, call: string, step: () => P): P {
  let proposal: P | undefined;
  const errors: unknown[] = [];
  try {
    proposal = step();
  } catch (error) {
    errors.push(error);
  }
  const terms = proposal?.terms ?? '';
  if (!isUnanimous(comm, hashOf(terms, hashOf(call)), errors.length > 0, proposal?.share ?? 0)) {
    failTogether(comm, call, `${call}(${terms})`, errors);
  }
  return proposal as P;
}

/** As `together`, for a step with nothing to compare. */
export function everywhere<T>(comm: Intracomm, call: string, step: () => T): T {
  return together(comm, call, () => ({ terms: '', result: step() })).result;
}

/** The sum of the shares in the latest `together`. */
export function sumOfShares(): number {
  return totals[Slot.Share];
}
