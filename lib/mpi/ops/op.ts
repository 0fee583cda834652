import { native } from '../../core/addon.js';
import { checkBoolean, checkOptions } from '../../core/arguments.js';
import type { Kind } from '../../core/buffers/kinds.js';
import type { Memory } from '../../core/buffers/types.js';
import { failFreed, FREED, Handle } from '../../core/handle.js';
import type { Datatype, TypeClass } from '../../core/types/datatype.js';
import { enter, fail, failType } from '../../errors/errors.js';
import { elementwise } from './elementwise.js';
import { bindUserFunction, type OpFunction } from './user-function.js';

export interface OpOptions {
  /** Whether MPI may combine ranks in any order. Default: no, it keeps to ascending rank order. */
  readonly commutative?: boolean;
}

/** The `id` of a user op that has not been used yet. */
const UNBOUND = -2;

/** An associative way to combine the ranks' items in a reduction. `MPI_Op` */
export class Op extends Handle {
  /** @internal */ readonly label: string;
  /** @internal The classes of types that a predefined op takes, as a mask. */
  declare readonly accepts: TypeClass;
  /** @internal Null in a predefined op. */
  readonly combine: OpFunction | null;
  readonly #commutative: boolean;
  /** What a user op's native handle was made for. */
  #type: Datatype | null = null;
  #kind: Kind | null = null;

  /** @internal */
  constructor(
    id: number,
    label: string,
    accepts: TypeClass,
    commutative: boolean,
    combine: OpFunction | null = null,
  ) {
    super(id);
    this.label = label;
    this.accepts = accepts;
    this.combine = combine;
    this.#commutative = commutative;
  }

  /**
   * An op that works on runs of items, given as arrays like the caller's buffer. They are valid only
   * during the call. It must not call MPI, and if it throws the job ends. `MPI_Op_create`
   */
  static create<Items extends Memory = Float64Array>(
    combine: OpFunction<Items>,
    options: OpOptions = {},
  ): Op {
    return userOp('Op.create', combine, combine as OpFunction, options);
  }

  /** An op that combines two elements or records; `a` is from the lower ranks. */
  static elementwise<T = number>(combine: (a: T, b: T) => T, options: OpOptions = {}): Op {
    return userOp('Op.elementwise', combine, elementwise(combine), options);
  }

  /** `MPI_Op_commutative` */
  get commutative(): boolean {
    enter('commutative');
    return checkOp(this).#commutative;
  }

  /** @internal The native handle of a user op for these items. An op has one at a time. */
  bind(combine: OpFunction, type: Datatype, kind: Kind): number {
    if (type === this.#type && kind === this.#kind) return this.id;
    const id = bindUserFunction(combine, this.#commutative, type, kind);
    this.release();
    this.#type = type;
    this.#kind = kind;
    return (this.id = id);
  }

  /** @internal */
  protected override title(): string {
    return `Op(${this.label})`;
  }

  /** Frees a user op; reductions under way still finish. `MPI_Op_free` */
  override free(): void {
    super.free();
    this.#type = null;
  }

  /** @internal */
  protected release(): void {
    if (this.combine === null)
      fail('MPI_ERR_OP', `${this.label} is predefined, and cannot be freed.`);
    if (this.id >= 0) native.opFree(this.id);
  }
}

function userOp(call: string, given: unknown, combine: OpFunction, options: OpOptions): Op {
  enter(call);
  if (typeof given !== 'function') failType('the op', 'a function', given);
  const { commutative = false } = checkOptions(options, ['commutative']);
  return new Op(UNBOUND, 'a user op', 0, checkBoolean(commutative, 'commutative'), combine);
}

export function checkOp(op: unknown): Op {
  return op instanceof Op && op.id !== FREED ? op : failOp(op);
}

function failOp(op: unknown): never {
  if (op instanceof Op) failFreed('MPI_ERR_OP', 'the op');
  if (op === null) fail('MPI_ERR_OP', 'op is null.');
  const hint = typeof op === 'function' ? 'Wrap it: Op.elementwise(fn).' : '';
  return failType('op', 'an Op, such as SUM', op, hint);
}
