/** The predefined types that a type is built from, and the same layout built from another. */
import { native } from '../../core/addon.js';
import { Datatype, PREDEFINED_TYPES } from '../../core/types/datatype.js';
import { context, enter } from '../../errors/errors.js';
import { copyOf } from './constructors.js';
import type { TypeContents } from './decoding.js';

declare module '../../core/addon.js' {
  interface Addon {
    /** -1 stands for any that the binding has no name for. */
    typeElements(type: number): number[];
  }
}

const elements = new WeakMap<Datatype, readonly (Datatype | null)[]>();

/** Each predefined type that `type` holds data of, once; `null` for one of another language's. */
export function elementsOf(type: Datatype): readonly (Datatype | null)[] {
  if (type.base !== null) return [type.base];
  let found = elements.get(type);
  if (found === undefined) {
    found = native.typeElements(type.use('the type')).map((id) => PREDEFINED_TYPES[id] ?? null);
    elements.set(type, found);
  }
  return found;
}

function construct(
  made: Exclude<TypeContents, { combiner: 'named' }>,
  parts: Datatype[],
): Datatype {
  const [part] = parts;
  switch (made.combiner) {
    case 'dup':
      return copyOf(part);
    case 'contiguous':
      return part.contiguous(made.count);
    case 'vector':
    case 'hvector':
      return part[made.combiner](made.count, made.blocklength, made.stride);
    case 'indexed':
    case 'hindexed':
      return part[made.combiner](made.blocklengths, made.displacements);
    case 'indexedBlock':
    case 'hindexedBlock':
      return part[made.combiner](made.blocklength, made.displacements);
    case 'resized':
      return part.resized(made.lb, made.extent);
    case 'subarray':
      return part.subarray(made.options);
    case 'darray':
      return part.darray(made.options);
    case 'struct':
      return Datatype.struct(made.blocklengths, made.displacements, parts);
  }
}

function rebuild(type: Datatype, element: Datatype): Datatype {
  const made = type.getContents();
  if (made.combiner === 'named') return element;
  const old = made.combiner === 'struct' ? made.types : [made.type];
  const parts = old.map((part) => rebuild(part, element));
  const plain = construct(made, parts);
  // A member with no data may have been of another size, and still have set the bounds.
  const { lb, extent } = type.layout;
  const isAlike = plain.layout.lb === lb && plain.layout.extent === extent;
  const result = isAlike ? plain : plain.resized(lb, extent);
  for (const part of [...old, ...parts, plain])
    if (!part.predefined && part !== result) part.free();
  return result;
}

const rebuilt = new WeakMap<Datatype, Map<Datatype, Datatype>>();

/** `type` with `element` in place of each of its own, which are of that size. It lasts as `type`. */
export function builtFrom(type: Datatype, element: Datatype): Datatype {
  if (type.predefined) return element;
  if (type.base === element) return type;
  const copies = rebuilt.get(type) ?? new Map<Datatype, Datatype>();
  let copy = copies.get(element);
  if (copy === undefined) {
    const { call, subject } = context;
    const made = (copy = rebuild(type, element));
    enter(call, subject);
    rebuilt.set(type, copies.set(element, made));
    type.onFree(() => made.free());
  }
  return copy;
}
