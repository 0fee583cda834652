// Each collective against a serial model, over random element types, counts, layouts, roots and
// forms. Every rank can work out every rank's input, so the expected values need no communication.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as mpi from 'node-mpi';
import { IN_PLACE } from 'node-mpi';
import { ARRAY_KINDS, arrayOf } from '../../support/arrays.js';
import { range } from '../../support/assertions.js';
import { collective, FORMS } from '../../support/forms.js';
import { sum } from '../../support/patterns.js';
import { forAll, listOf } from '../../support/properties.js';
import { test } from '../../support/ranks.js';

const UNTOUCHED = 99;
const TYPE_NAMES = 'INT8 UINT8 INT16 UINT16 INT32 UINT32 INT64 UINT64 FLOAT DOUBLE'.split(' ');
const COMBINE = { SUM: (a: number, b: number) => a + b, MAX: Math.max, MIN: Math.min };

function scenarios(size: number) {
  // Now and then long enough for a library to change its algorithm.
  const count = fc.oneof(
    { weight: 9, arbitrary: fc.nat(3) },
    { weight: 1, arbitrary: fc.constant(700) },
  );
  return fc.record({
    kind: fc.nat(ARRAY_KINDS.length - 1),
    form: fc.constantFrom(...FORMS),
    root: fc.nat(size - 1),
    op: fc.constantFrom(...Object.keys(COMBINE)),
    inPlace: fc.boolean(),
    count,
    counts: listOf(count, size),
    /** Where the blocks of a v form lie: their order in memory, and the gap before each. */
    order: fc.shuffledSubarray(range(size), { minLength: size }),
    gaps: listOf(fc.nat(2), size),
  });
}

/** The items that `source` has for `dest`. */
function block(source: number, dest: number, length: number): number[] {
  return range(length, (i) => (17 * source + 5 * dest + i) % 89);
}

/** One rank's view of a scenario, with the means to build its buffers and check its results. */
function stage(world, name: string, scenario) {
  const { rank, size } = world;
  const Kind = ARRAY_KINDS[scenario.kind];
  const array = (values: number[]) => arrayOf(Kind, values);
  const untouched = (length: number) => range(length, () => UNTOUCHED);

  /** The layout of these blocks, and the values of an array that holds those that `has` picks. */
  const scatterBlocks = (blocks: number[][], has = (_peer: number) => true) => {
    const displs: number[] = [];
    const values = scenario.order.reduce((before: number[], peer: number) => {
      displs[peer] = before.length + scenario.gaps[peer];
      const items = has(peer) ? blocks[peer] : untouched(blocks[peer].length);
      return [...before, ...untouched(scenario.gaps[peer]), ...items];
    }, []);
    return { data: array(values), counts: blocks.map(({ length }) => length), displs };
  };

  return {
    ...scenario,
    rank,
    size,
    isRoot: rank === scenario.root,
    op: mpi[scenario.op],
    type: mpi[TYPE_NAMES[scenario.kind]],
    array,
    blank: (length: number) => array(untouched(length)),
    scatterBlocks,
    run: (...args: unknown[]) => collective(world, name, scenario.form, ...args),
    expect: (actual, values) =>
      assert.deepEqual(actual, Array.isArray(values) ? array(values) : values),
    /** The reduction of the first `ranks` ranks' inputs. */
    reduction: (ranks: number, length: number) =>
      range(ranks, (source) => block(source, 0, length)).reduce((total, input) =>
        total.map((value, i) => COMBINE[scenario.op](value, input[i])),
      ),
  };
}

function model(name: string, check: (staged: ReturnType<typeof stage>) => void): void {
  test(`${name} equals its serial model`, (world) => {
    forAll(scenarios(world.size), world.size > 3 ? 12 : 40, (scenario) =>
      check(stage(world, name, scenario)),
    );
  });
}

model('bcast', ({ array, blank, count, expect, isRoot, root, run }) => {
  const data = isRoot ? array(block(root, 0, count)) : blank(count);
  run(data, root);
  expect(data, block(root, 0, count));
});

for (const name of ['gather', 'allgather']) {
  const rootArguments = (root: number) => (name === 'gather' ? [root] : []);

  model(name, ({ array, blank, count, expect, inPlace, isRoot, rank, root, run, size }) => {
    const receives = name === 'allgather' || isRoot;
    const mine = array(block(rank, 0, count));
    const all = blank(count * size);
    if (inPlace) all.set(mine, rank * count);
    run(inPlace && receives ? IN_PLACE : mine, receives ? all : null, ...rootArguments(root));
    if (receives)
      expect(
        all,
        range(size).flatMap((source) => block(source, 0, count)),
      );
  });

  model(
    `${name}v`,
    ({ array, counts, expect, inPlace, isRoot, rank, root, run, scatterBlocks }) => {
      const receives = name === 'allgather' || isRoot;
      const blocks = counts.map((count: number, source: number) => block(source, 0, count));
      const all = scatterBlocks(blocks, (source) => inPlace && source === rank);
      run(
        inPlace && receives ? IN_PLACE : array(blocks[rank]),
        receives ? all : null,
        ...rootArguments(root),
      );
      if (receives) expect(all.data, scatterBlocks(blocks).data);
    },
  );
}

for (const name of ['scatter', 'scatterv']) {
  model(name, (staged) => {
    const { array, blank, count, counts, expect, inPlace, isRoot, rank, root, run, size } = staged;
    const blocks = range(size, (dest) =>
      block(root, dest, name === 'scatter' ? count : counts[dest]),
    );
    const makeAll = () =>
      name === 'scatter' ? array(blocks.flat()) : staged.scatterBlocks(blocks);
    const [all, mine] = [makeAll(), blank(blocks[rank].length)];
    run(isRoot ? all : null, inPlace && isRoot ? IN_PLACE : mine, root);
    if (!(inPlace && isRoot)) expect(mine, blocks[rank]);
    assert.deepEqual(all, makeAll());
  });
}

model('alltoall', ({ array, blank, count, expect, inPlace, rank, run, size }) => {
  const sent = array(range(size).flatMap((dest) => block(rank, dest, count)));
  const received = inPlace ? sent : blank(count * size);
  run(inPlace ? IN_PLACE : sent, received);
  expect(
    received,
    range(size).flatMap((source) => block(source, rank, count)),
  );
});

for (const name of ['alltoallv', 'alltoallw']) {
  model(name, ({ counts, expect, inPlace, rank, run, scatterBlocks, size, type }) => {
    // In place, two ranks must send each other equally much.
    const between = (source: number, dest: number) =>
      block(source, dest, counts[(source + (inPlace ? 1 : 2) * dest) % size]);
    const describe = (layout) =>
      name === 'alltoallv'
        ? layout
        : {
            ...layout,
            displs: layout.displs.map((at) => at * type.size),
            types: range(size, () => type),
          };
    const incoming = range(size, (source) => between(source, rank));
    const sent = scatterBlocks(range(size, (dest) => between(rank, dest)));
    const received = inPlace ? sent : scatterBlocks(incoming, () => false);
    run(inPlace ? IN_PLACE : describe(sent), describe(received));
    expect(received.data, scatterBlocks(incoming).data);
  });
}

model(
  'reduce',
  ({ array, blank, count, expect, inPlace, isRoot, op, rank, reduction, root, run, size }) => {
    const mine = array(block(rank, 0, count));
    const result = inPlace ? mine : blank(count);
    run(inPlace && isRoot ? IN_PLACE : mine, isRoot ? result : null, op, root);
    if (isRoot) expect(result, reduction(size, count));
    else expect(mine, block(rank, 0, count));
  },
);

for (const name of ['allreduce', 'scan', 'exscan']) {
  model(name, ({ array, blank, count, expect, inPlace, op, rank, reduction, run, size }) => {
    const ranks = { allreduce: size, scan: rank + 1, exscan: rank }[name];
    const mine = array(block(rank, 0, count));
    const result = inPlace ? mine : blank(count);
    run(inPlace ? IN_PLACE : mine, result, op);
    if (ranks > 0) expect(result, reduction(ranks, count));
  });
}

for (const name of ['reduceScatter', 'reduceScatterBlock']) {
  model(name, (staged) => {
    const { array, blank, count, expect, inPlace, op, rank, reduction, run, size } = staged;
    const counts = name === 'reduceScatter' ? staged.counts : range(size, () => count);
    const start = sum(counts.slice(0, rank));
    const mine = array(block(rank, 0, sum(counts)));
    const result = inPlace ? mine : blank(counts[rank]);
    run(inPlace ? IN_PLACE : mine, result, ...(name === 'reduceScatter' ? [counts] : []), op);
    expect(
      result.subarray(0, counts[rank]),
      reduction(size, sum(counts)).slice(start, start + counts[rank]),
    );
  });
}
