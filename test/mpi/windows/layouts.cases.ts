/** Random layouts on both sides of every kind of access, against a serial model. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { INT32, NO_OP, REPLACE, SUM } from 'node-mpi';
import { assertFails, range } from '../../support/assertions.js';
import { locked, next, testEachFlavor, usesOpenMpi4Rdma, usesRdma } from './support.js';

const KINDS = ['put', 'get', 'accumulate', 'getAccumulate', 'replace', 'read'] as const;

const spacing = fc.record({ gap: fc.nat(2), offset: fc.nat(3), shifted: fc.boolean() });
const accesses = fc.sample(
  fc.record({
    kind: fc.constantFrom(...KINDS),
    withRequest: fc.boolean(),
    // From one element to more than the libraries' own buffers hold.
    blocks: fc.constantFrom(1, 1, 1, 2, 2, 7, 100, 1500),
    block: fc.integer({ min: 1, max: 3 }),
    origin: spacing,
    result: spacing,
    target: spacing,
  }),
  { numRuns: 150, seed: 6 },
);

const LENGTH = 1500 * 5 + 3;
const numbers = (step: number) => new Int32Array(LENGTH).map((_, i) => step * (i + 1));
const [OLD, OUT] = [numbers(1), numbers(1000)];

testEachFlavor('an access of any layout does what a serial loop does', (world, make) => {
  using win = make(Int32Array, LENGTH);
  const rank = next(world);
  for (const access of accesses) {
    const { kind, blocks, block } = access;
    const [origin, result, target] = [access.origin, access.result, access.target].map(
      ({ gap, offset, shifted }) => {
        const index = (i: number) => offset + i + gap * Math.floor(i / block);
        if (gap === 0) return { offset, at: offset, type: INT32, count: blocks * block, index };
        // The offset is either the call's, or inside the type.
        const at = shifted ? 0 : offset;
        const starts = range(blocks, (k) => index(k * block) - at);
        return { offset, at, type: INT32.indexedBlock(block, starts), count: 1, index };
      },
    );
    const [expectedWindow, expectedInto] = [OLD.slice(), new Int32Array(LENGTH)];
    for (const i of range(blocks * block)) {
      const [old, value] = [OLD[target.index(i)], OUT[origin.index(i)]];
      if (kind !== 'put' && kind !== 'accumulate') expectedInto[result.index(i)] = old;
      if (kind === 'put' || kind === 'replace') expectedWindow[target.index(i)] = value;
      if (/accumulate/i.test(kind)) expectedWindow[target.index(i)] = old + value;
    }

    const into = new Int32Array(LENGTH);
    const from = { data: OUT, type: origin.type, count: origin.count, offset: origin.at };
    const to = { data: into, type: result.type, count: result.count, offset: result.at };
    const [method, buffers, op] = {
      put: ['put', [from], []],
      get: ['get', [to], []],
      accumulate: ['accumulate', [from], [SUM]],
      getAccumulate: ['getAccumulate', [from, to], [SUM]],
      replace: ['getAccumulate', [from, to], [REPLACE]],
      read: ['getAccumulate', [null, to], [NO_OP]],
    }[kind] as [string, unknown[], unknown[]];
    const layout = { type: target.type, count: target.count };
    win.data.set(OLD);
    const name = access.withRequest ? `r${method}` : method;
    const run = () => win[name](...buffers, rank, target.at, ...op, layout)?.wait();
    const derived = target.type !== INT32 || (kind !== 'read' && origin.type !== INT32);
    const small =
      op.length > 0 && kind !== 'read' && origin.count === 1 && origin.type.trueExtent <= 8;
    const fetches = method === 'getAccumulate';
    if (
      (derived && small && usesRdma(world, win)) ||
      (fetches && (derived || result.type !== INT32) && usesOpenMpi4Rdma(world, win))
    ) {
      locked(world, win, () => assertFails('MPI_ERR_UNSUPPORTED_OPERATION', run, /plain array/));
      expectedWindow.set(OLD);
      expectedInto.fill(0);
    } else {
      locked(world, win, run);
    }
    const same = (a: Int32Array, b: Int32Array) => a.every((value, i) => value === b[i]);
    assert.ok(same(win.data, expectedWindow), `the window after ${JSON.stringify(access)}`);
    assert.ok(same(into, expectedInto), `the result of ${JSON.stringify(access)}`);
    for (const { type } of [origin, result, target]) if (type !== INT32) type.free();
  }
});
