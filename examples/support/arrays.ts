/** Numbers in a plain array or in a typed one. */
type Numbers = ArrayLike<number> & Iterable<number>;

/** 0, 1, ..., length - 1 */
export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function sameValues(first: Numbers, second: Numbers): boolean {
  if (first.length !== second.length) return false;
  for (let i = 0; i < first.length; i++) if (first[i] !== second[i]) return false;
  return true;
}
