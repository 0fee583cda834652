/** Derived datatypes. Each is committed for the caller. `MPI_Type_commit` */
import { native } from '../../core/addon.js';
import {
  C_INT,
  checkChoice,
  checkInteger,
  checkIntegers,
  checkList,
  checkOptions,
  COUNT,
  DISPLACEMENT,
  INT_COUNT,
  NATURAL_INT,
  POSITIVE_INT,
  sameLengthAs,
  below,
  type Numbers,
} from '../../core/arguments.js';
import { addMethods } from '../../core/mixin.js';
import { listCodec, type Codec } from '../../core/types/codecs.js';
import {
  checkType,
  Datatype,
  type Layout,
  type StructConstructor,
} from '../../core/types/datatype.js';
import { enter, fail } from '../../errors/errors.js';
import { copyAttributes } from '../caching/attributes.js';

declare module '../../core/addon.js' {
  interface Addon {
    typeDup(old: number): number;
    typeContiguous(old: number, count: number): number;
    typeVector(old: number, count: number, blocklength: number, stride: number): number;
    typeHvector(old: number, count: number, blocklength: number, stride: number): number;
    typeIndexed(old: number, blocklengths: number[], displacements: number[]): number;
    typeHindexed(old: number, blocklengths: number[], displacements: number[]): number;
    typeIndexedBlock(old: number, blocklength: number, displacements: number[]): number;
    typeHindexedBlock(old: number, blocklength: number, displacements: number[]): number;
    typeStruct(blocklengths: number[], displacements: number[], types: number[]): number;
    typeResized(old: number, lb: number, extent: number): number;
    typeSubarray(
      old: number,
      sizes: number[],
      subsizes: number[],
      starts: number[],
      fortran: boolean,
    ): number;
    typeDarray(
      old: number,
      size: number,
      rank: number,
      gsizes: number[],
      distribs: number[],
      dargs: number[],
      psizes: number[],
      fortran: boolean,
    ): number;
  }
}

/** `'c'`, the default, is row-major: the last dimension is contiguous. */
export type ArrayOrder = 'c' | 'fortran';

export interface SubarrayOptions {
  /** The dimensions of the whole array. */
  readonly sizes: Numbers;
  readonly subsizes: Numbers;
  readonly starts: Numbers;
  readonly order?: ArrayOrder;
}

export interface DarrayOptions {
  /** The number of processes, and which one's part is wanted. */
  readonly size: number;
  readonly rank: number;
  /** The dimensions of the whole array. */
  readonly gsizes: Numbers;
  readonly distribs: readonly ('block' | 'cyclic' | 'none')[];
  /** Each dimension's block length; `null` for the default. */
  readonly dargs?: readonly (number | null)[];
  /** The dimensions of the grid of processes. */
  readonly psizes: Numbers;
  readonly order?: ArrayOrder;
}

export const DISTRIBUTIONS = ['block', 'cyclic', 'none'] as const;

const sum = (list: number[]): number => list.reduce((a, b) => a + b, 0);
const product = (list: number[]): number => list.reduce((a, b) => a * b, 1);
const largest = (list: number[]): number => list.reduce((a, b) => Math.max(a, Math.abs(b)), 0);

/**
 * MPI's 64-bit arithmetic wraps silently, and bounds checks trust its results. So a type of `items`
 * of `old`, none of which starts farther than `bytes` from the origin, must stay well within it.
 */
function checkReach(old: Layout, items: number, bytes: number): void {
  const own = Math.abs(old.lb) + Math.abs(old.extent) + Math.abs(old.trueLb) + old.trueExtent;
  if (Math.max(items * old.size, bytes + own) > Number.MAX_SAFE_INTEGER) {
    fail('MPI_ERR_COUNT', 'the type would hold or span more than 2^53 bytes.');
  }
}

/** Opens the constructor `call` on `old`, and gives its extent's magnitude. */
function open(call: string, old: Datatype): number {
  enter(call);
  old.use('the datatype');
  return Math.abs(old.layout.extent);
}

/** Wraps a new native type that was built from `parts`. */
export function adoptType<T>(
  id: number,
  label: string,
  parts: readonly Datatype[],
  codec: Codec<T> | null = null,
): Datatype<T> {
  const [size, lb, extent, trueLb, trueExtent] = native.typeMeasures(id);
  const layout = { size, lb, extent, trueLb, trueExtent };
  const alignment = parts.reduce((most, part) => Math.max(most, part.alignment), 1);
  return new Datatype(id, { label, layout, alignment, codec, base: commonBase(parts) });
}

/** A copy of a type in use, without its attributes. */
export function copyOf<T>(type: Datatype<T>): Datatype<T> {
  return adoptType(native.typeDup(type.id), type.label, [type], type.codec);
}

export function commonBase(parts: readonly Datatype[]): Datatype | null {
  return parts.every((part) => part.base === parts[0].base) ? (parts[0]?.base ?? null) : null;
}

function derive<T>(
  id: number,
  kind: string,
  old: Datatype,
  codec: Codec<T> | null = null,
): Datatype<T> {
  return adoptType(id, `${old.base?.label ?? 'mixed'} ${kind}`, [old], codec);
}

function strided(
  kind: 'vector' | 'hvector',
  old: Datatype,
  count: number,
  blocklength: number,
  stride: number,
): Datatype {
  const step = open(kind, old);
  const inBytes = kind === 'hvector';
  checkInteger(count, 'count', INT_COUNT);
  checkInteger(blocklength, 'blocklength', INT_COUNT);
  checkInteger(stride, 'stride', inBytes ? DISPLACEMENT : C_INT);
  const distance = Math.abs(stride) * (inBytes ? 1 : step);
  checkReach(old.layout, count * blocklength, (count + 1) * distance + blocklength * step);
  const make = inBytes ? native.typeHvector : native.typeVector;
  return derive(make(old.id, count, blocklength, stride), kind, old);
}

function indexed(
  kind: 'indexed' | 'hindexed',
  old: Datatype,
  blocklengths: Numbers,
  displacements: Numbers,
): Datatype {
  const step = open(kind, old);
  const inBytes = kind === 'hindexed';
  const lengths = checkIntegers(blocklengths, 'blocklengths', INT_COUNT);
  const places = checkIntegers(
    displacements,
    'displacements',
    inBytes ? DISPLACEMENT : C_INT,
    sameLengthAs(lengths, 'blocklengths'),
  );
  checkReach(
    old.layout,
    sum(lengths),
    largest(places) * (inBytes ? 1 : step) + largest(lengths) * step,
  );
  const make = inBytes ? native.typeHindexed : native.typeIndexed;
  return derive(make(old.id, lengths, places), kind, old);
}

function indexedBlock(
  kind: 'indexedBlock' | 'hindexedBlock',
  old: Datatype,
  blocklength: number,
  displacements: Numbers,
): Datatype {
  const step = open(kind, old);
  const inBytes = kind === 'hindexedBlock';
  checkInteger(blocklength, 'blocklength', INT_COUNT);
  const places = checkIntegers(displacements, 'displacements', inBytes ? DISPLACEMENT : C_INT);
  checkReach(
    old.layout,
    places.length * blocklength,
    largest(places) * (inBytes ? 1 : step) + blocklength * step,
  );
  const make = inBytes ? native.typeHindexedBlock : native.typeIndexedBlock;
  return derive(make(old.id, blocklength, places), kind, old);
}

/** Checks the dimensions of a whole array of `old`. */
function checkShape(old: Datatype, value: Numbers, name: string): number[] {
  const sizes = checkIntegers(value, name, POSITIVE_INT);
  if (sizes.length === 0)
    fail('MPI_ERR_ARG', `${name} is empty, but an array has a dimension or more.`);
  if (old.layout.extent <= 0) fail('MPI_ERR_TYPE', "an array's elements need a positive extent.");
  checkReach(old.layout, product(sizes), product(sizes) * old.layout.extent);
  return sizes;
}

function isFortran(order: ArrayOrder = 'c'): boolean {
  return checkChoice(order, 'order', ['c', 'fortran']) === 1;
}

class Constructors<T> {
  /** A copy with a life of its own. `MPI_Type_dup` */
  dup(this: Datatype<T>): Datatype<T> {
    open('dup', this);
    return copyAttributes(this, copyOf(this));
  }

  /** `count` items in a row. `MPI_Type_contiguous` */
  contiguous(this: Datatype<T>, count: number): Datatype<T[]> {
    const step = open('contiguous', this);
    checkInteger(count, 'count', COUNT);
    checkReach(this.layout, count, count * step);
    const codec = this.codec && listCodec(this.codec, count, this.layout.extent);
    return derive(native.typeContiguous(this.id, count), 'row', this, codec);
  }

  /** `count` blocks of `blocklength` items, `stride` items apart. `MPI_Type_vector` */
  vector(this: Datatype<T>, count: number, blocklength: number, stride: number): Datatype {
    return strided('vector', this, count, blocklength, stride);
  }

  /** As `vector`, with the stride in bytes. `MPI_Type_create_hvector` */
  hvector(this: Datatype<T>, count: number, blocklength: number, stride: number): Datatype {
    return strided('hvector', this, count, blocklength, stride);
  }

  /** Blocks of any lengths at any displacements, counted in items. `MPI_Type_indexed` */
  indexed(this: Datatype<T>, blocklengths: Numbers, displacements: Numbers): Datatype {
    return indexed('indexed', this, blocklengths, displacements);
  }

  /** As `indexed`, with the displacements in bytes. `MPI_Type_create_hindexed` */
  hindexed(this: Datatype<T>, blocklengths: Numbers, displacements: Numbers): Datatype {
    return indexed('hindexed', this, blocklengths, displacements);
  }

  /** Blocks of one length at any displacements, in items. `MPI_Type_create_indexed_block` */
  indexedBlock(this: Datatype<T>, blocklength: number, displacements: Numbers): Datatype {
    return indexedBlock('indexedBlock', this, blocklength, displacements);
  }

  /** As `indexedBlock`, with the displacements in bytes. `MPI_Type_create_hindexed_block` */
  hindexedBlock(this: Datatype<T>, blocklength: number, displacements: Numbers): Datatype {
    return indexedBlock('hindexedBlock', this, blocklength, displacements);
  }

  /** The same data with other bounds, which set how items follow on. `MPI_Type_create_resized` */
  resized(this: Datatype<T>, lb: number, extent: number): Datatype {
    open('resized', this);
    checkInteger(lb, 'lb', DISPLACEMENT);
    checkInteger(extent, 'extent', DISPLACEMENT);
    checkReach(this.layout, 1, Math.abs(lb) + Math.abs(extent));
    return adoptType(native.typeResized(this.id, lb, extent), `resized ${this.label}`, [this]);
  }

  /** A block of an array of any number of dimensions. `MPI_Type_create_subarray` */
  subarray(this: Datatype<T>, options: SubarrayOptions): Datatype {
    const step = open('subarray', this);
    checkOptions(options, ['sizes', 'subsizes', 'starts', 'order']);
    const sizes = checkShape(this, options.sizes, 'sizes');
    const ndims = sameLengthAs(sizes, 'sizes');
    const subsizes = checkIntegers(options.subsizes, 'subsizes', NATURAL_INT, ndims);
    const starts = checkIntegers(options.starts, 'starts', NATURAL_INT, ndims);
    const fortran = isFortran(options.order);
    sizes.forEach((size, d) => {
      if (starts[d] + subsizes[d] <= size) return;
      fail(
        'MPI_ERR_ARG',
        `in dimension ${d}, ${subsizes[d]} items from ${starts[d]} on do not fit in ${size}.`,
      );
    });
    if (!subsizes.includes(0)) {
      return derive(
        native.typeSubarray(this.id, sizes, subsizes, starts, fortran),
        'subarray',
        this,
      );
    }
    // Only some libraries take an empty block, which a rank has when the ranks outnumber the rows.
    const nothing = native.typeContiguous(this.id, 0);
    const id = native.typeResized(nothing, 0, product(sizes) * step);
    native.typeFree(nothing);
    return derive(id, 'subarray', this);
  }

  /** One process's part of an array that is dealt out over a grid. `MPI_Type_create_darray` */
  darray(this: Datatype<T>, options: DarrayOptions): Datatype {
    open('darray', this);
    checkOptions(options, ['size', 'rank', 'gsizes', 'distribs', 'dargs', 'psizes', 'order']);
    const size = checkInteger(options.size, 'size', POSITIVE_INT);
    const rank = checkInteger(options.rank, 'rank', below(size, 'MPI_ERR_RANK'));
    const gsizes = checkShape(this, options.gsizes, 'gsizes');
    const ndims = sameLengthAs(gsizes, 'gsizes');
    const psizes = checkIntegers(options.psizes, 'psizes', POSITIVE_INT, ndims);
    const distribs = checkList(
      options.distribs,
      'distribs',
      (entry, name) => checkChoice(entry, name, DISTRIBUTIONS),
      ndims,
    );
    const dargs = checkList(
      options.dargs ?? gsizes.map(() => null),
      'dargs',
      (entry, name) => (entry === null ? 0 : checkInteger(entry, name, POSITIVE_INT)),
      ndims,
    );
    if (product(psizes) !== size) {
      fail(
        'MPI_ERR_ARG',
        `psizes makes a grid of ${product(psizes)} processes, but size is ${size}.`,
      );
    }
    gsizes.forEach((length, d) => {
      const kind = DISTRIBUTIONS[distribs[d]];
      if (kind === 'none' && psizes[d] !== 1) {
        fail('MPI_ERR_ARG', `dimension ${d} is not distributed, so psizes[${d}] must be 1.`);
      }
      if (kind === 'block' && dargs[d] > 0 && dargs[d] * psizes[d] < length) {
        fail(
          'MPI_ERR_ARG',
          `in dimension ${d}, ${psizes[d]} blocks of ${dargs[d]} do not cover ${length}.`,
        );
      }
      // The libraries work this out in an `int`.
      checkInteger(
        dargs[d] * psizes[d] + length,
        `dargs[${d}] * psizes[${d}] + gsizes[${d}]`,
        POSITIVE_INT,
      );
    });
    const fortran = isFortran(options.order);
    return derive(
      native.typeDarray(this.id, size, rank, gsizes, distribs, dargs, psizes, fortran),
      'darray',
      this,
    );
  }
}

const struct: StructConstructor = (blocklengths, displacements, types) => {
  enter('Datatype.struct');
  const lengths = checkIntegers(blocklengths, 'blocklengths', INT_COUNT);
  const blocks = sameLengthAs(lengths, 'blocklengths');
  const places = checkIntegers(displacements, 'displacements', DISPLACEMENT, blocks);
  const parts = checkList(types, 'types', checkType, blocks);
  const size = sum(parts.map(({ layout }, i) => lengths[i] * layout.size));
  parts.forEach(({ layout }, i) => {
    checkReach(
      layout,
      0,
      Math.max(size, Math.abs(places[i]) + lengths[i] * Math.abs(layout.extent)),
    );
  });
  const ids = parts.map((part) => part.use('a type'));
  return adoptType(native.typeStruct(lengths, places, ids), 'struct', parts);
};

declare module '../../core/types/datatype.js' {
  interface Datatype<T> extends Constructors<T> {}
}

addMethods(Datatype, Constructors);
Object.assign(Datatype, { struct });
