/** Taking a datatype apart. */
import { native } from '../../core/addon.js';
import { addMethods } from '../../core/mixin.js';
import { Datatype, PREDEFINED_TYPES } from '../../core/types/datatype.js';
import { enter } from '../../errors/errors.js';
import {
  adoptType,
  DISTRIBUTIONS,
  type DarrayOptions,
  type SubarrayOptions,
} from './constructors.js';

declare module '../../core/addon.js' {
  interface Addon {
    typeCombiner(type: number): number;
    typeContents(type: number): [integers: number[], addresses: number[], types: number[]];
  }
}

const COMBINERS = [
  'named',
  'dup',
  'contiguous',
  'vector',
  'hvector',
  'indexed',
  'hindexed',
  'indexedBlock',
  'hindexedBlock',
  'struct',
  'subarray',
  'darray',
  'resized',
] as const;

/** The constructor that made a type; `'named'` for a predefined one. */
export type Combiner = (typeof COMBINERS)[number];

/** A constructor with arguments that give the same layout. Free the derived types in it. */
export type TypeContents =
  | { combiner: 'named' }
  | { combiner: 'struct'; blocklengths: number[]; displacements: number[]; types: Datatype[] }
  | ({ type: Datatype } & (
      | { combiner: 'dup' }
      | { combiner: 'contiguous'; count: number }
      | { combiner: 'vector' | 'hvector'; count: number; blocklength: number; stride: number }
      | { combiner: 'indexed' | 'hindexed'; blocklengths: number[]; displacements: number[] }
      | { combiner: 'indexedBlock' | 'hindexedBlock'; blocklength: number; displacements: number[] }
      | { combiner: 'resized'; lb: number; extent: number }
      | { combiner: 'subarray'; options: Required<SubarrayOptions> }
      | { combiner: 'darray'; options: Required<DarrayOptions> }
    ));

/** The object for a native handle that did not come from one of the constructors. */
export function typeOfHandle(id: number): Datatype {
  return PREDEFINED_TYPES[id] ?? adoptType(id, 'derived type', []);
}

function decode(combiner: Exclude<Combiner, 'named'>, id: number): TypeContents {
  const [integers, addresses, ids] = native.typeContents(id);
  const types = ids.map(typeOfHandle);
  const [type] = types;
  const next = (): number => integers.shift() as number;
  const take = (length: number): number[] => integers.splice(0, length);
  const order = integers.at(-1) === 1 ? 'fortran' : 'c';
  switch (combiner) {
    case 'dup':
      return { combiner, type };
    case 'contiguous':
      return { combiner, type, count: next() };
    case 'vector':
    case 'hvector':
      return { combiner, type, count: next(), blocklength: next(), stride: addresses[0] ?? next() };
    case 'indexed':
      return { combiner, type, blocklengths: take(next()), displacements: integers };
    case 'hindexed':
      return { combiner, type, blocklengths: take(next()), displacements: addresses };
    case 'indexedBlock':
      return { combiner, type, blocklength: integers[1], displacements: integers.slice(2) };
    case 'hindexedBlock':
      return { combiner, type, blocklength: integers[1], displacements: addresses };
    case 'struct':
      return { combiner, types, blocklengths: take(next()), displacements: addresses };
    case 'resized':
      return { combiner, type, lb: addresses[0], extent: addresses[1] };
    case 'subarray': {
      const n = next();
      return {
        combiner,
        type,
        options: { sizes: take(n), subsizes: take(n), starts: take(n), order },
      };
    }
    case 'darray': {
      const [size, rank, n] = take(3);
      const gsizes = take(n);
      const distribs = take(n).map((kind) => DISTRIBUTIONS[kind]);
      const dargs = take(n).map((length) => length || null);
      return {
        combiner,
        type,
        options: { size, rank, gsizes, distribs, dargs, psizes: take(n), order },
      };
    }
  }
}

class Decoding {
  /** `MPI_Type_get_envelope` */
  getEnvelope(this: Datatype): Combiner {
    enter('getEnvelope');
    return COMBINERS[native.typeCombiner(this.use('the datatype'))];
  }

  /** `MPI_Type_get_contents` */
  getContents(this: Datatype): TypeContents {
    enter('getContents');
    const combiner = COMBINERS[native.typeCombiner(this.use('the datatype'))];
    return combiner === 'named' ? { combiner } : decode(combiner, this.id);
  }
}

declare module '../../core/types/datatype.js' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs the parameter
  interface Datatype<T> extends Decoding {}
}

addMethods(Datatype, Decoding);
