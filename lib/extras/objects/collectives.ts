/**
 * The object collectives, each as a plan that the blocking and the awaited form share. A rank that
 * cannot do its part still takes every step, sending the reason in place of its objects.
 */
import { beforeUserCode } from '../../core/buffers/pin.js';
import { enter, fail, failType } from '../../errors/errors.js';
import type { Comm } from '../../mpi/communicators/comm.js';
import { checkRoot, isRoot } from '../../mpi/communicators/ranks.js';
import type { TopologyComm } from '../../mpi/topologies/topology.js';
import { Bundle, RemoteFailure } from './bundle.js';
import type { Plan, Steps } from './channel.js';
import { ClassError } from './codec/classes.js';
import { snapshot, type Encoded } from './codec/message.js';
import * as exchange from './exchanges.js';
import { encodeArgument, failUnmade, trimIn, type CopyOptions } from './wire.js';

/** Joins the objects of lower ranks, `a`, with that of the next rank, `b`. It may change both. */
export type Combine<T> = (a: T, b: T) => T;

/** One call of a collective on one rank. */
export class Collective {
  #failure: { error: unknown } | null = null;
  readonly #trimViews: boolean;

  constructor(
    private readonly comm: Comm,
    private readonly call: string,
    options: CopyOptions | undefined,
  ) {
    comm.open(call);
    this.#trimViews = trimIn(options);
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
      this.#attempt(1, () => [this.#encode(total(operands), 'the result')]);
    return this.#plan((comm) => viaRankZero(comm, mine, compute, exchange.bcast), first);
  }

  scan<T, Result>(value: T, combine: Combine<T>, inclusive: boolean): Plan<Result> {
    const { inter, size } = this.comm.shape;
    if (inter) fail('MPI_ERR_COMM', 'a scan is not defined on an intercommunicator.');
    const mine = this.#operand(value, combine);
    const compute = (operands: Bundle): Bundle =>
      this.#attempt(size, () => {
        const prefixes = [this.#encode(null, 'null')];
        fold(operands, combine, (prefix) =>
          prefixes.push(snapshot(this.#encode(prefix, 'the result'))),
        );
        return inclusive ? prefixes.slice(1) : prefixes.slice(0, size);
      });
    return this.#plan((comm) => viaRankZero(comm, mine, compute, exchange.scatter), first);
  }

  neighborAllgather<T>(value: unknown): Plan<T> {
    this.#checkTopology();
    const mine = this.#one(value);
    return this.#plan((comm) => exchange.neighborAllgather(comm as TopologyComm, mine), all);
  }

  neighborAlltoall<T>(values: unknown): Plan<T> {
    this.#checkTopology();
    const outgoing = this.#oneEach(values, this.comm.shape.outdegree, 'neighbor');
    return this.#plan((comm) => exchange.neighborAlltoall(comm as TopologyComm, outgoing), all);
  }

  #checkTopology(): void {
    if (this.comm.shape.topology !== null) return;
    fail('MPI_ERR_TOPOLOGY', 'the communicator has no topology, and so its ranks no neighbors.');
  }

  #encode(value: unknown, name: string): Encoded {
    return encodeArgument(value, name, this.#trimViews);
  }

  #isRoot(root: number): boolean {
    return isRoot(this.comm, checkRoot(this.comm, root));
  }

  #isMember(root: number): boolean {
    return exchange.isMember(checkRoot(this.comm, root));
  }

  #one(value: unknown): Bundle {
    return this.#attempt(1, () => [this.#encode(value, 'value')]);
  }

  #operand(value: unknown, combine: unknown): Bundle {
    return this.#attempt(1, () => {
      if (typeof combine !== 'function') failType('combine', 'a function of two objects', combine);
      return [this.#encode(value, 'value')];
    });
  }

  #oneEach(values: unknown, peers = this.comm.shape.peers, peer = 'rank'): Bundle {
    return this.#attempt(peers, () => {
      if (!Array.isArray(values))
        failType('values', `an array with an entry for each ${peer}`, values);
      if (values.length !== peers) {
        fail('MPI_ERR_COUNT', `values holds ${values.length}, but there are ${peers} ${peer}s.`);
      }
      return Array.from(values, (value, i) => this.#encode(value, `values[${i}]`));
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
    try {
      if (this.#failure) throw this.#failure.error;
      return bundle && finish(bundle);
    } catch (error) {
      enter(this.call, this.comm);
      if (error instanceof ClassError) failUnmade('an object', error);
      if (!(error instanceof RemoteFailure)) throw error;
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
  beforeUserCode();
  let result = operands.value(0) as T;
  onPrefix?.(result);
  for (let rank = 1; rank < operands.sizes.length; rank++) {
    result = combine(result, operands.value(rank) as T);
    onPrefix?.(result);
  }
  return result;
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
