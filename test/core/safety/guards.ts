import assert from 'node:assert/strict';

/** A byte that no test sends, so that finding it in a result shows a read outside an array. */
export const GUARD = 0xee;

/** An array in the middle of a larger piece of memory. */
export function guarded(byteLength: number, fill: number, guardLength = 1024) {
  const memory = Buffer.alloc(byteLength + 2 * guardLength, GUARD);
  const data = new Uint8Array(memory.buffer, guardLength, byteLength).fill(fill);
  const guard = Buffer.alloc(guardLength, GUARD);
  const assertIntact = (): void => {
    assert.ok(memory.subarray(0, guardLength).equals(guard), 'MPI wrote before the array');
    assert.ok(memory.subarray(-guardLength).equals(guard), 'MPI wrote past the array');
    assert.ok(!data.includes(GUARD), 'MPI read outside an array');
  };
  return { data, assertIntact };
}
