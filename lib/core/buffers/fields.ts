/** Reading a descriptor's fields, which is the one step of a call in which the user's code may run. */
import { context, fail } from '../../errors/errors.js';
import { copyList, isList } from '../arguments.js';
import { outOfLine } from '../out-of-line.js';
import { Datatype } from '../types/datatype.js';
import { RecordArray } from '../types/record-array.js';

/** Each read once, and none checked yet. */
export interface Fields {
  readonly data: unknown;
  readonly type: unknown;
  readonly offset: unknown;
  readonly count: unknown;
  readonly counts: unknown;
  /** Copies; both are undefined unless the descriptor has both. */
  readonly shape: unknown;
  readonly stride: unknown;
  /** The buffer is no descriptor, and is itself the data. */
  readonly isBare: boolean;
}

export type Descriptor = Readonly<Record<string, unknown>>;

/** Copies the lists of a v or w form, which getters could otherwise change once they are checked. */
export interface ListReader {
  read(descriptor: Descriptor, counts: unknown): void;
}

const isNumber = (value: unknown): boolean => typeof value === 'number';
const isType = (value: unknown): boolean => value instanceof Datatype;

/** For each field, what it holds, and what C, mpi4py or a slip of the memory would call it. */
const FIELDS: Record<string, readonly [holds: (value: unknown) => boolean, aliases: RegExp]> = {
  type: [isType, /^(send|recv|mpi|data|d|item|element)?_?types?$/],
  offset: [isNumber, /^(offsets|off|disp|displ|displacement)$/],
  count: [isNumber, /^(cnt|(send|recv)_?count)$/],
  counts: [isList, /^(send|recv|s|r)?_?(counts|cnts)$/],
  displs: [isList, /^(send|recv|s|r)?_?(displ?s?|displacements?|offsets)$/],
  types: [(value) => isList(value) && isType(value[0]), /^(send|recv|data|d)?_?types$/],
};

/** Whether one slip of the fingers makes one word of the other: a letter, or a swap of two. */
function isSlipOf(first: string, second: string): boolean {
  let same = 0;
  while (same < first.length && first[same] === second[same]) same++;
  const [a, b] = [first.slice(same), second.slice(same)];
  const swapped = `${a[1]}${a[0]}${a.slice(2)}`;
  return a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1) || swapped === b;
}

const MOST_KEYS = 1000;
const resemblances = new Map<string, string[]>();

function fieldsLike(key: string): string[] {
  let names = resemblances.get(key);
  if (names === undefined) {
    const word = key.toLowerCase();
    names = Object.keys(FIELDS).filter(
      (name) => FIELDS[name][1].test(word) || isSlipOf(word, name),
    );
    if (resemblances.size < MOST_KEYS) resemblances.set(key, names);
  }
  return names;
}

/** A key of the user's own is none of our business, unless it and its value look like one missing. */
const misspelling = outOfLine((descriptor: Descriptor, key: string): string | null => {
  for (const name of fieldsLike(key)) {
    if (descriptor[name] === undefined && FIELDS[name][0](descriptor[key]))
      return `has no field '${key}'. It is called '${name}'.`;
  }
  return null;
});

function findMisspelling(descriptor: Descriptor): string | null {
  for (const key in descriptor) {
    if (key === 'data' || key === 'offset' || key === 'count' || key === 'type') continue;
    if (key === 'counts' || key === 'displs' || key === 'types') continue;
    const mistake = misspelling(descriptor, key);
    if (mistake !== null) return mistake;
  }
  return null;
}

const copied = (list: unknown): unknown => (isList(list) ? copyList(list) : list);

/** Those of a buffer that is not a descriptor. */
function bare(data: unknown): Fields {
  const none = undefined;
  return {
    data,
    type: none,
    offset: none,
    count: none,
    counts: none,
    shape: none,
    stride: none,
    isBare: true,
  };
}

/** While a descriptor is read, the call has no subject. A getter that called MPI would set one. */
const reading: { subject: unknown } = context;

/** Counts the readings. One that throws inside a getter leaves the call without a subject too. */
let readings = 0;

function refuse(name: string, mistake: string | null): never {
  if (mistake === null) fail('MPI_ERR_BUFFER', `reading ${name} made another MPI call.`);
  return fail('MPI_ERR_ARG', `${name} ${mistake}`);
}

export function readFields(buffer: unknown, name: string, lists: ListReader | null): Fields {
  if (typeof buffer !== 'object' || buffer === null || buffer instanceof RecordArray)
    return bare(buffer);
  const descriptor = buffer as Descriptor;
  const { call, subject } = context;
  reading.subject = undefined;
  const number = (readings = (readings + 1) & 0xfffffff);
  const { data } = descriptor;
  let fields: Fields;
  let mistake = null;
  if (data === undefined && !('data' in descriptor)) {
    fields = bare(buffer);
  } else {
    const { type, offset, count, counts } = descriptor;
    let { shape } = descriptor;
    const isShaped = shape !== undefined && isList(shape);
    const stride = isShaped ? copied(descriptor.stride ?? descriptor.strides) : undefined;
    shape = stride === undefined ? stride : copied(shape);
    if (lists !== null) lists.read(descriptor, counts);
    mistake = findMisspelling(descriptor);
    fields = { data, type, offset, count, counts, shape, stride, isBare: false };
  }
  const isDisturbed = reading.subject !== undefined || readings !== number;
  context.subject = subject;
  if (!isDisturbed && mistake === null) return fields;
  context.call = call;
  return refuse(name, isDisturbed ? null : mistake);
}
