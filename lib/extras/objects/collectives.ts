/**
 * The object collectives, each as a plan that the blocking and the awaited form share. A rank that
 * cannot do its part still takes every step, sending the reason in place of its objects.
 */
import { enter, fail, failType } from '../../errors/errors.js';
import type { Comm } from '../../mpi/communicators/comm.js';
import { checkRoot, isRoot } from '../../mpi/communicators/ranks.js';
import { Bundle, RemoteFailure } from './bundle.js';
import type { Plan, Steps } from './channel.js';
import type { Encoded } from './codec/encode.js';
import * as exchange from './exchanges.js';
import { encodeArgument } from './wire.js';

/** Joins the objects of lower ranks, `a`, with that of the next rank, `b`. It may change both. */
export type Combine<T> = (a: T, b: T) => T;

/** One call of a collective on one rank. */
export class Collective {
  #failure: { error: unknown } | null = null;

  constructor(
    private readonly comm: Comm,
    private readonly call: string,
  ) {
    comm.open(call);
  }

  bcast<T>(value: unknown, root: number): Plan<T> {
    const given = this.#isRoot(root) ? this.#one(value) : null;
    return this.#plan((comm) => exchange.bcast(comm, given, root), first);
  }

  gather<T>(value: unknown, root: number): Plan<T> {
    const mine = this.#isMember(root) ? this.#one(value) : null;
    return this.#plan((comm) => exchange.gather(comm, mine, root), all);
  }

  scatter<T>(values: unknown, root: number): Plan<T> {
    const given = this.#isRoot(root) ? this.#oneEach(values) : null;
    return this.#plan((comm) => exchange.scatter(comm, given, root), first);
  }

  allgather<T>(value: unknown): Plan<T> {
    const mine = this.#one(value);
    return this.#plan((comm) => exchange.allgather(comm, mine), all);
  }

  alltoall<T>(values: unknown): Plan<T> {
    const outgoing = this.#oneEach(values);
    return this.#plan((comm) => exchange.alltoall(comm, outgoing), all);
  }

  reduce<T, Result>(value: T, combine: Combine<T>, root: number): Plan<Result> {
    const mine = this.#isMember(root) ? this.#operand(value, combine) : null;
    const finish = (operands: Bundle): T => fold(operands, combine);
    return this.#plan((comm) => exchange.gather(comm, mine, root), finish);
  }

  allreduce<T>(value: T, combine: Combine<T>): Plan<T> {
    const mine = this.#operand(value, combine);
    const total = (operands: Bundle): T => fold(operands, combine);
    if (this.comm.shape.inter) return this.#plan((comm) => exchange.allgather(comm, mine), total);
    const compute = (operands: Bundle): Bundle =>
      this.#attempt(1, () => [encodeArgument(total(operands), 'the result')]);
    return this.#plan((comm) => viaRankZero(comm, mine, compute, exchange.bcast), first);
  }

  scan<T, Result>(value: T, combine: Combine<T>, inclusive: boolean): Plan<Result> {
    const { inter, size } = this.comm.shape;
    if (inter) fail('MPI_ERR_COMM', 'a scan is not defined on an intercommunicator.');
    const mine = this.#operand(value, combine);
    const compute = (operands: Bundle): Bundle =>
      this.#attempt(size, () => {
        const prefixes = [encodeArgument(null, 'null')];
        fold(operands, combine, (prefix) => prefixes.push(snapshot(prefix)));
        return inclusive ? prefixes.slice(1) : prefixes.slice(0, size);
      });
    return this.#plan((comm) => viaRankZero(comm, mine, compute, exchange.scatter), first);
  }

  #isRoot(root: number): boolean {
    return isRoot(this.comm, checkRoot(this.comm, root));
  }

  #isMember(root: number): boolean {
    return exchange.isMember(checkRoot(this.comm, root));
  }

  #one(value: unknown): Bundle {
    return this.#attempt(1, () => [encodeArgument(value, 'value')]);
  }

  #operand(value: unknown, combine: unknown): Bundle {
    return this.#attempt(1, () => {
      if (typeof combine !== 'function') failType('combine', 'a function of two objects', combine);
      return [encodeArgument(value, 'value')];
    });
  }

  #oneEach(values: unknown): Bundle {
    const { peers } = this.comm.shape;
    return this.#attempt(peers, () => {
      if (!Array.isArray(values))
        failType('values', 'an array with an entry for each rank', values);
      if (values.length !== peers) {
        fail('MPI_ERR_COUNT', `values holds ${values.length}, but there are ${peers} ranks.`);
      }
      return Array.from(values, (value, i) => encodeArgument(value, `values[${i}]`));
    });
  }

  /** The `count` messages that `make` gives, or as many notices that it threw. */
  #attempt(count: number, make: () => Encoded[]): Bundle {
    try {
      enter(this.call, this.comm);
      return Bundle.of(make());
    } catch (error) {
      if (!(error instanceof RemoteFailure)) this.#failure ??= { error };
      return Bundle.ofFailure(error, this.comm.shape.rank, count);
    }
  }

  #plan<T>(move: Plan<Bundle | null>, finish: (bundle: Bundle) => unknown): Plan<T> {
    return (duplicate) => this.#steps(move(duplicate), finish) as Steps<T>;
  }

  *#steps(move: Steps<Bundle | null>, finish: (bundle: Bundle) => unknown): Steps<unknown> {
    const bundle = yield* move;
    if (this.#failure) throw this.#failure.error;
    try {
      return bundle && finish(bundle);
    } catch (error) {
      if (!(error instanceof RemoteFailure)) throw error;
      enter(this.call, this.comm);
      return fail('MPI_ERR_OTHER', error.message);
    }
  }
}

function first(bundle: Bundle): unknown {
  return bundle.value(0);
}

function all(bundle: Bundle): unknown[] {
  return bundle.counts.map((_, rank) => bundle.value(rank));
}

/** From the left, so that `combine` need be neither commutative nor associative. */
function fold<T>(operands: Bundle, combine: Combine<T>, onPrefix?: (prefix: T) => void): T {
  let result = operands.value(0) as T;
  onPrefix?.(result);
  for (let rank = 1; rank < operands.sizes.length; rank++) {
    result = combine(result, operands.value(rank) as T);
    onPrefix?.(result);
  }
  return result;
}

/** With its attachments copied now, as the next `combine` may change them. */
function snapshot(value: unknown): Encoded {
  const encoded = encodeArgument(value, 'the result');
  const attachments = encoded.attachments?.map(({ buffer, length }) => ({
    buffer: buffer.slice(0),
    length,
  }));
  return { ...encoded, attachments: attachments ?? null };
}

/** MPI reduces only items of a fixed size. Computed in one place, the result is the same for all. */
function* viaRankZero(
  comm: Comm,
  mine: Bundle,
  compute: (operands: Bundle) => Bundle,
  handOut: typeof exchange.bcast,
): Steps<Bundle | null> {
  const operands = yield* exchange.gather(comm, mine, 0);
  return yield* handOut(comm, operands && compute(operands), 0);
}
