/** The `Datatype` class. Its constructors are in lib/mpi/datatypes. */
import { enter, fail, failType } from '../../errors/errors.js';
import { native } from '../addon.js';
import type { Numbers } from '../arguments.js';
import type { Summary } from '../display.js';
import { failFreed, FREED, Handle } from '../handle.js';
import type { Codec } from './codecs.js';

declare module '../addon.js' {
  interface Addon {
    typeMeasures(type: number): number[];
    typeFree(type: number): void;
  }
}

/** In bytes. */
export interface Layout {
  readonly size: number;
  readonly lb: number;
  readonly extent: number;
  readonly trueLb: number;
  readonly trueExtent: number;
}

/** The classes of types on which the standard defines its ops. */
export const enum TypeClass {
  None = 0,
  Integer = 1,
  Float = 2,
  Complex = 4,
  Logical = 8,
  Byte = 16,
  Pair = 32,
  /** `AINT`, `OFFSET` and `COUNT`, which lack the logical ops. */
  Address = 64,
}

export interface TypeFacts<T> {
  /** For messages. */
  readonly label: string;
  readonly layout: Layout;
  readonly alignment: number;
  readonly codec: Codec<T> | null;
  /** For a derived type: the one predefined type that it is built from, if there is just one. */
  readonly base?: Datatype | null;
  /** For a predefined type. */
  readonly typeClass?: TypeClass;
  /** For a type that may be declared before `init()`: makes its native handle on first use. */
  readonly make?: () => number;
}

export type StructConstructor = (
  blocklengths: Numbers,
  displacements: Numbers,
  types: readonly Datatype[],
) => Datatype;

/** The JavaScript form of a datatype's items: `ItemOf<typeof Particle>`. */
export type ItemOf<Type> = Type extends Datatype<infer T> ? T : never;

export type RecordConstructor = <Fields extends Record<string, Datatype>>(
  fields: Fields,
) => Datatype<{ -readonly [Name in keyof Fields]: ItemOf<Fields[Name]> }>;

/** The `id` of a type whose native handle is still to be made. */
export const UNMADE = -2;

/** By handle. */
export const PREDEFINED_TYPES: Datatype[] = [];

/**
 * A layout of items in memory, committed when it is made. `T` is an item as `RecordArray` gives it.
 * `MPI_Datatype`, `MPI_Type_commit`
 */
export class Datatype<T = unknown> extends Handle {
  /** A type with a block of each of `types`; displacements in bytes. `MPI_Type_create_struct` */
  declare static readonly struct: StructConstructor;
  /** A type with named fields, laid out as the C struct with those fields in that order. */
  declare static readonly record: RecordConstructor;
  /** A copy of the type with this Fortran handle, or the predefined type. `MPI_Type_f2c` */
  declare static readonly f2c: (handle: number) => Datatype | null;

  /** @internal */ readonly label: string;
  /** @internal */ readonly layout: Layout;
  /** @internal */ readonly alignment: number;
  /** @internal */ readonly codec: Codec<T> | null;
  /** @internal */ readonly base: Datatype | null;
  /** @internal */ declare readonly typeClass: TypeClass;
  /** @internal */ readonly predefined: boolean;
  readonly #make: (() => number) | undefined;

  /** @internal */
  constructor(id: number, facts: TypeFacts<T>) {
    super(id);
    this.label = facts.label;
    this.layout = facts.layout;
    this.alignment = facts.alignment;
    this.codec = facts.codec;
    this.predefined = facts.typeClass !== undefined;
    this.base = this.predefined ? this : (facts.base ?? null);
    this.typeClass = facts.typeClass ?? TypeClass.None;
    this.#make = facts.make;
    if (this.predefined) PREDEFINED_TYPES[id] ??= this;
  }

  /** The bytes of data in one item. `MPI_Type_size` */
  get size(): number {
    return this.#measure('size');
  }

  /** The bytes from one item to the next. `MPI_Type_get_extent` */
  get extent(): number {
    return this.#measure('extent');
  }

  /** Where an item is said to begin. `MPI_Type_get_extent` */
  get lb(): number {
    return this.#measure('lb');
  }

  /** The bytes from an item's first byte of data to its last. `MPI_Type_get_true_extent` */
  get trueExtent(): number {
    return this.#measure('trueExtent');
  }

  /** Where an item's data begins. `MPI_Type_get_true_extent` */
  get trueLb(): number {
    return this.#measure('trueLb');
  }

  #measure(name: keyof Layout): number {
    if (this.id !== FREED) return this.layout[name];
    enter(name);
    return failFreed('MPI_ERR_TYPE', 'the datatype');
  }

  /** @internal The native handle, for use as the argument `name`. */
  use(name: string): number {
    if (this.id >= 0) return this.id;
    if (this.id === FREED || this.#make === undefined) failFreed('MPI_ERR_TYPE', name);
    return (this.id = this.#make());
  }

  /** @internal */
  protected override title(): string {
    return `Datatype(${this.label})`;
  }

  /** @internal */
  protected override summary(): Summary {
    const { size, lb, extent } = this.layout;
    return this.predefined ? {} : { size, ...(lb !== 0 && { lb }), extent };
  }

  /** @internal */
  protected override checkFreeable(): void {
    if (!this.predefined) return;
    enter('free');
    fail('MPI_ERR_TYPE', `${this.label} is predefined, and cannot be freed.`);
  }

  /** @internal */
  protected release(): void {
    this.checkFreeable();
    if (this.id >= 0) native.typeFree(this.id);
  }

  /** Frees a derived type. Types built from it and operations under way go on. `MPI_Type_free` */
  override free(): void {
    super.free();
  }
}

/** Any datatype that has not been freed. */
export function checkType(type: unknown, name: string): Datatype {
  if (!(type instanceof Datatype)) failType(name, 'a Datatype', type);
  if (type.id === FREED) failFreed('MPI_ERR_TYPE', name);
  return type as Datatype;
}

/** The bytes that `count` items need from byte 0 on, with the last one's padding. */
export function roomFor({ extent, trueLb, trueExtent }: Layout, count: number): number {
  return count === 0 ? 0 : (count - 1) * extent + Math.max(extent, trueLb + trueExtent);
}

/** Whether items fill their memory from byte 0 on, with no holes. */
export function isDense({ size, extent, trueLb, trueExtent }: Layout): boolean {
  return trueLb === 0 && size === extent && size === trueExtent;
}

/**
 * Whether items sent as one predefined type make sense received as the other: `INT` as `INT32`
 * does, and `FLOAT` as `INT32` does not. Raw bytes, pairs and complex numbers go with anything.
 */
export function areAlike(first: Datatype, second: Datatype): boolean {
  const NUMBERS = TypeClass.Integer | TypeClass.Address | TypeClass.Float;
  if ((first.typeClass & NUMBERS) === 0 || (second.typeClass & NUMBERS) === 0) return true;
  const isFloat = (type: Datatype): boolean => type.typeClass === TypeClass.Float;
  return first.layout.size === second.layout.size && isFloat(first) === isFloat(second);
}
