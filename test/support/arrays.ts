/** The kinds of typed array, for cases that run over all of them. */

export const INTEGER_KINDS = [
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  BigInt64Array,
  BigUint64Array,
] as const;

export const ARRAY_KINDS = [...INTEGER_KINDS, Float32Array, Float64Array] as const;

export type ArrayKind = (typeof ARRAY_KINDS)[number];

/** An array of `Kind` with these whole numbers, which wrap as they would on assignment. */
export function arrayOf(Kind: ArrayKind, values: readonly (number | bigint)[]) {
  if (Kind === BigInt64Array || Kind === BigUint64Array) return new Kind(values.map(BigInt));
  const isFloat = Kind === Float32Array || Kind === Float64Array;
  return new Kind(
    values.map((value) => Number(isFloat ? value : BigInt.asIntN(32, BigInt(value)))),
  );
}
