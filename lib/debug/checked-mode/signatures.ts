/** The sequence of basic types in each datatype, which a send and its receive must share. */
import type { Datatype } from '../../core/types/datatype.js';
import { core, intercept, interceptEach } from '../interception/core.js';

/** So many bytes of one basic type. */
type Run = readonly [type: string, bytes: number];

/** Runs that repeat for as long as there is data. `null` goes with anything. */
export type Signature = readonly Run[] | null;

const MOST_RUNS = 64;
const MOST_STEPS = 4096;

/** Types that a typed array can't tell apart, and the parts of those that have two. */
const SYNONYMS: Record<string, string | [string, string]> = {
  BYTE: 'UINT8',
  CHAR: 'UINT8',
  UNSIGNED_CHAR: 'UINT8',
  SIGNED_CHAR: 'INT8',
  SHORT: 'INT16',
  UNSIGNED_SHORT: 'UINT16',
  INT: 'INT32',
  UNSIGNED: 'UINT32',
  LONG: 'INT64',
  LONG_LONG: 'INT64',
  AINT: 'INT64',
  OFFSET: 'INT64',
  COUNT: 'INT64',
  UNSIGNED_LONG: 'UINT64',
  UNSIGNED_LONG_LONG: 'UINT64',
  FLOAT_COMPLEX: 'FLOAT',
  DOUBLE_COMPLEX: 'DOUBLE',
  LONG_DOUBLE_COMPLEX: 'LONG_DOUBLE',
  TWO_INT: 'INT32',
  FLOAT_INT: ['FLOAT', 'INT32'],
  DOUBLE_INT: ['DOUBLE', 'INT32'],
  LONG_INT: ['INT64', 'INT32'],
  SHORT_INT: ['INT16', 'INT32'],
  LONG_DOUBLE_INT: ['LONG_DOUBLE', 'INT32'],
};

/** Each of these repeats its first argument. */
const REPEATERS = [
  'typeDup',
  'typeContiguous',
  'typeVector',
  'typeHvector',
  'typeIndexed',
  'typeHindexed',
  'typeIndexedBlock',
  'typeHindexedBlock',
  'typeResized',
  'typeSubarray',
  'typeDarray',
] as const;

/** By native handle. */
const signatures: (Signature | undefined)[] = [];

export function signatureOf(type: number): Signature {
  return signatures[type] ?? null;
}

function predefinedSignature({ label, layout: { size } }: Datatype): Signature {
  if (label === 'PACKED') return null;
  const parts = SYNONYMS[label] ?? label;
  if (typeof parts === 'string') return [[parts, size]];
  return [
    [parts[0], size - 4],
    [parts[1], 4],
  ];
}

function* runsOf(signature: readonly Run[], bytes: number): Generator<Run, void> {
  if (signature.length === 1 && bytes > 0) return yield [signature[0][0], bytes];
  for (let i = 0; bytes > 0; i = (i + 1) % signature.length) {
    yield [signature[i][0], Math.min(bytes, signature[i][1])];
    bytes -= signature[i][1];
  }
}

function concatenate(blocks: readonly [Signature, number][]): Signature {
  const runs: [string, number][] = [];
  for (const [signature, bytes] of blocks) {
    if (bytes === 0) continue;
    if (signature === null) return null;
    for (const [type, length] of runsOf(signature, bytes)) {
      const last = runs.at(-1);
      if (last?.[0] === type) last[1] += length;
      else if (runs.push([type, length]) > MOST_RUNS) return null;
    }
  }
  return runs.length === 0 ? null : runs;
}

/** Whether the first `bytes` of the two have the same basic types. */
export function areCompatible(first: Signature, second: Signature, bytes: number): boolean {
  if (first === null || second === null || bytes === 0) return true;
  if (first.length === 1 && second.length === 1) return first[0][0] === second[0][0];
  const [ours, theirs] = [runsOf(first, bytes), runsOf(second, bytes)];
  let [ourType, ourBytes, theirType, theirBytes] = ['', 0, '', 0];
  for (let step = 0; step < MOST_STEPS && bytes > 0; step++) {
    if (ourBytes === 0) [ourType, ourBytes] = ours.next().value as Run;
    if (theirBytes === 0) [theirType, theirBytes] = theirs.next().value as Run;
    if (ourType !== theirType) return false;
    const common = Math.min(ourBytes, theirBytes);
    [ourBytes, theirBytes, bytes] = [ourBytes - common, theirBytes - common, bytes - common];
  }
  return true;
}

export function spellSignature(signature: Signature): string {
  const types = (signature ?? []).map(([type]) => (type === 'UINT8' ? 'bytes' : type));
  return types.length === 1 ? types[0] : `{ ${types.join(', ')} }`;
}

export function trackSignatures(): void {
  for (const type of Object.values(core.datatypes) as Datatype[]) {
    signatures[type.id] = predefinedSignature(type);
  }
  interceptEach(REPEATERS, (inner) => (old, ...rest) => {
    const id = inner(old, ...rest) as number;
    signatures[id] = signatureOf(old as number);
    return id;
  });
  intercept((inner) => ({
    typeStruct(lengths, displacements, types) {
      const id = inner.typeStruct(lengths, displacements, types);
      signatures[id] = concatenate(
        types.map((type, i) => [signatureOf(type), lengths[i] * inner.typeMeasures(type)[0]]),
      );
      return id;
    },
    typeFree(id) {
      inner.typeFree(id);
      signatures[id] = undefined;
    },
  }));
}
