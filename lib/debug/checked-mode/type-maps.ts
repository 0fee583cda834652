/** Where the data of each datatype lies, worked out from the arguments of its constructor. */
import type { Datatype } from '../../core/types/datatype.js';
import { addon, core, intercept, range } from '../interception/core.js';
import { signatureOf } from './signatures.js';

/** So many bytes of one basic type, at a displacement. A `type` of null stands for any. */
export interface Piece {
  readonly at: number;
  readonly bytes: number;
  readonly type: string | null;
  /** The size of one number of that type. */
  readonly unit: number;
}

/** A list of pieces ends after this many steps. What it has by then is still true. */
const MOST_STEPS = 2 ** 14;

export class Pieces {
  readonly list: Piece[] = [];
  isWhole = true;
  #steps = 0;

  /** Adds `count` items of `map`, from `at` on. Returns whether there is room for more. */
  add(map: TypeMap, count: number, at: number): boolean {
    const { list, isWhole } = map.pieces;
    this.isWhole &&= isWhole;
    if (list.length === 1 && list[0].bytes === map.extent && count > 0) {
      return this.#push({ ...list[0], at: at + list[0].at, bytes: count * map.extent });
    }
    for (let item = 0; item < count && list.length > 0; item++) {
      const start = at + item * map.extent;
      if (!list.every((piece) => this.#push({ ...piece, at: start + piece.at }))) return false;
    }
    return this.#step();
  }

  #step(): boolean {
    if (++this.#steps > MOST_STEPS) this.isWhole = false;
    return this.#steps <= MOST_STEPS;
  }

  #push(piece: Piece): boolean {
    const last = this.list.at(-1);
    if (last?.type === piece.type && last.at + last.bytes === piece.at) {
      this.list[this.list.length - 1] = { ...last, bytes: last.bytes + piece.bytes };
    } else {
      this.list.push(piece);
    }
    return this.#step();
  }
}

let mapsMade = 0;

export class TypeMap {
  /** Unlike a handle, it is never used again. */
  readonly serial = mapsMade++;
  #fill: ((pieces: Pieces) => unknown) | null;
  readonly #pieces = new Pieces();

  constructor(
    readonly extent: number,
    fill: (pieces: Pieces) => unknown,
  ) {
    this.#fill = fill;
  }

  /** Of one item. */
  get pieces(): Pieces {
    this.#fill?.(this.#pieces);
    this.#fill = null;
    return this.#pieces;
  }
}

const UNKNOWN = new TypeMap(0, (pieces) => (pieces.isWhole = false));

/** By native handle. */
const maps: (TypeMap | undefined)[] = [];

export const mapOf = (type: number): TypeMap => maps[type] ?? UNKNOWN;

/** No typed array holds these, or they say nothing of what their bytes mean. */
const UNTYPED = new Set(['UINT8', 'BOOL', 'WCHAR', 'LONG_DOUBLE']);

function predefinedMap({ id, label, layout: { extent, size, trueExtent } }: Datatype): TypeMap {
  const runs = signatureOf(id) ?? [['UINT8', size]];
  const numbers = /COMPLEX|TWO_/.test(label) ? 2 : 1;
  return new TypeMap(extent, ({ list }) =>
    runs.forEach(([type, bytes], i) =>
      list.push({
        at: i === 0 ? 0 : trueExtent - bytes,
        bytes,
        type: UNTYPED.has(type) ? null : type,
        unit: bytes / numbers,
      }),
    ),
  );
}

/** `count` blocks of the type `old`, each with a length and a displacement in bytes. */
function blocks(
  old: TypeMap,
  count: number,
  lengthOf: (block: number) => number,
  placeOf: (block: number) => number,
): (pieces: Pieces) => void {
  return (pieces) => {
    for (let i = 0; i < count && pieces.add(old, lengthOf(i), placeOf(i)); i++);
  };
}

/** The dimensions go from the one that varies fastest. */
function subarray(old: TypeMap, sizes: number[], subsizes: number[], starts: number[]): TypeMap {
  return range(sizes.length).reduce(
    (row, i) =>
      new TypeMap(row.extent * sizes[i], (pieces) =>
        pieces.add(row, subsizes[i], starts[i] * row.extent),
      ),
    old,
  );
}

function define(id: number, fill: (pieces: Pieces) => unknown): number {
  maps[id] = new TypeMap(addon.typeMeasures(id)[2], fill);
  return id;
}

const asOne = (map: TypeMap) => (pieces: Pieces) => pieces.add(map, 1, 0);

export function trackTypeMaps(): void {
  for (const type of Object.values(core.datatypes) as Datatype[]) {
    maps[type.id] = predefinedMap(type);
  }
  const vector = (id: number, old: TypeMap, count: number, length: number, step: number): number =>
    define(
      id,
      blocks(
        old,
        count,
        () => length,
        (i) => i * step,
      ),
    );
  const indexed = (
    id: number,
    old: TypeMap,
    lengths: number[] | number,
    places: number[],
    unit: number,
  ): number => {
    const lengthOf = (i: number): number => (typeof lengths === 'number' ? lengths : lengths[i]);
    const placeOf = (i: number): number => places[i] * unit;
    return define(id, blocks(old, places.length, lengthOf, placeOf));
  };
  intercept((inner) => ({
    typeDup: (old) => define(inner.typeDup(old), asOne(mapOf(old))),
    typeResized: (old, ...bounds) => define(inner.typeResized(old, ...bounds), asOne(mapOf(old))),
    typeContiguous: (old, n) => vector(inner.typeContiguous(old, n), mapOf(old), 1, n, 0),
    typeVector: (old, n, length, stride) =>
      vector(
        inner.typeVector(old, n, length, stride),
        mapOf(old),
        n,
        length,
        stride * mapOf(old).extent,
      ),
    typeHvector: (old, ...rest) => vector(inner.typeHvector(old, ...rest), mapOf(old), ...rest),
    typeIndexed: (old, ...rest) =>
      indexed(inner.typeIndexed(old, ...rest), mapOf(old), ...rest, mapOf(old).extent),
    typeHindexed: (old, ...rest) =>
      indexed(inner.typeHindexed(old, ...rest), mapOf(old), ...rest, 1),
    typeIndexedBlock: (old, ...rest) =>
      indexed(inner.typeIndexedBlock(old, ...rest), mapOf(old), ...rest, mapOf(old).extent),
    typeHindexedBlock: (old, ...rest) =>
      indexed(inner.typeHindexedBlock(old, ...rest), mapOf(old), ...rest, 1),
    typeStruct(lengths, places, types) {
      const parts = types.map(mapOf);
      return define(inner.typeStruct(lengths, places, types), (pieces) =>
        parts.every((part, i) => pieces.add(part, lengths[i], places[i])),
      );
    },
    typeSubarray(old, sizes, subsizes, starts, fortran) {
      const id = inner.typeSubarray(old, sizes, subsizes, starts, fortran);
      const ordered = (list: number[]): number[] => (fortran ? list : list.toReversed());
      return define(
        id,
        asOne(subarray(mapOf(old), ordered(sizes), ordered(subsizes), ordered(starts))),
      );
    },
    typeFree(id) {
      inner.typeFree(id);
      maps[id] = undefined;
    },
  }));
}
