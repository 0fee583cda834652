import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import type { Intracomm } from 'node-mpi';
import { Random } from '../../examples/support/random.js';
import { range } from '../support/assertions.js';
import { scratchPath, test } from '../support/ranks.js';
import { after, numbersIn, runExample, writeInput } from './run-example.js';

/** Sorts `input`, and compares the named stages of the log. */
async function assertStages(
  world: Intracomm,
  sort: string,
  input: string,
  stages: Record<string, string>,
): Promise<string[]> {
  writeInput(world, 'stages.txt', input);
  const lines = await runExample(world, `sorting/${sort} --input stages.txt --log`);
  const logged = Object.keys(stages).map((stage) => [stage, after(lines, `${stage}:`)]);
  assert.deepEqual(Object.fromEntries(logged), stages);
  return lines;
}

test('odd-even sorts single values phase by phase', { ranks: 5 }, (world) =>
  assertStages(world, 'odd-even', '1 8 7 5 2', {
    'phase 0': '[1] [8] [5] [7] [2]',
    'phase 1': '[1] [5] [8] [2] [7]',
    'phase 2': '[1] [5] [2] [8] [7]',
    'phase 3': '[1] [2] [5] [7] [8]',
  }),
);

test('odd-even sorts blocks phase by phase', { ranks: 3 }, (world) =>
  assertStages(world, 'odd-even', '2 8 4 5 6 7', {
    'phase 0': '[2 4] [5 8] [6 7]',
    'phase 1': '[2 4] [5 6] [7 8]',
  }),
);

test('shell crosses each bit from the top, and stops when quiet', { ranks: 4 }, async (world) => {
  const input = '11 50 53 95  36 44 67 86  1 16 35 81  5 15 23 44';
  const lines = await assertStages(world, 'shell', input, {
    'ranks 2 apart': '[1 11 16 35] [5 15 23 36] [50 53 81 95] [44 44 67 86]',
    'ranks 1 apart': '[1 5 11 15] [16 23 35 36] [44 44 50 53] [67 81 86 95]',
  });
  assert.equal(lines.filter((line) => line.startsWith('phase')).length, 2);
});

test('hypercube-quicksort splits at the mean of the lowest rank', { ranks: 4 }, (world) =>
  assertStages(world, 'hypercube-quicksort', '7 54 13 27  71 23 14 24  3 32 11 6  38 41 47 10', {
    'ranks 2 apart, pivots': '25.25 25.25 25.25 25.25',
    'ranks 2 apart': '[7 13 3 11 6] [23 14 24 10] [32 54 27] [38 41 47 71]',
    sorted: '[3 6 7] [10 11 13 14 23 24] [27 32] [38 41 47 54 71]',
  }),
);

const SIXTEEN_VALUES = '7 54 13 27  71 23 14 24  3 32 11 6  38 41 44 10';

test('prefix-quicksort places the parts by prefix sums', { ranks: 4 }, (world) =>
  assertStages(world, 'prefix-quicksort', SIXTEEN_VALUES, {
    'ranks 0 to 3, low counts': '1 0 2 1',
    'ranks 0 to 3, low offsets': '0 1 1 3',
    'ranks 0 to 3, high offsets': '4 7 11 13',
    'ranks 0 to 3': '[7 3 6 10] [54 13 27 71] [23 14 24 32] [11 38 41 44]',
    'ranks 1 to 3, low counts': '2 4 4',
  }),
);

test('regular-sampling chooses the pivots 13 27 44', { ranks: 4 }, (world) =>
  assertStages(world, 'regular-sampling', SIXTEEN_VALUES, {
    pivots: '[13 27 44]',
    merged: '[3 6 7 10 11 13] [14 23 24 27] [32 38 41 44] [54 71]',
  }),
);

function inputsFor(ranks: number): Record<string, number[]> {
  const random = new Random(ranks);
  const uneven = 7 * ranks + (ranks >> 1);
  return {
    random: range(40 * ranks + 1, () => random.next() * 200 - 100),
    duplicates: range(uneven, () => random.integer(0, 3)),
    'fewer values than ranks': range(Math.max(1, ranks - 2), (i) => 50 - i),
    reversed: range(uneven, (i) => uneven - i),
    // A job of 16 ranks on few cores is slow, and these two hold nothing new for it.
    ...(ranks < 16 && { sorted: range(uneven), equal: range(uneven, () => 4) }),
  };
}

for (const [sort, ranks] of [
  ['odd-even', [1, 2, 3, 7]],
  ['shell', [1, 2, 4, 8, 16]],
  ['hypercube-quicksort', [1, 2, 4, 8]],
  ['prefix-quicksort', [1, 2, 3, 7]],
  ['regular-sampling', [1, 2, 3, 7]],
] as const) {
  test(`${sort} sorts any kind of input`, { ranks: [...ranks] }, async (world) => {
    for (const [kind, values] of Object.entries(inputsFor(world.size))) {
      writeInput(world, 'in.txt', values.join('\n'));
      await runExample(world, `sorting/${sort} --input in.txt --output out.txt`);
      const sorted = numbersIn(readFileSync(scratchPath('out.txt'), 'utf8'));
      assert.deepEqual({ kind, sorted }, { kind, sorted: values.toSorted((a, b) => a - b) });
    }
  });

  test(`${sort} times both versions on the values it makes up`, { ranks: 2 }, async (world) => {
    for (const [count, values] of [
      [0, 'random'],
      [999, 'random'],
      [999, 'sorted'],
      [999, 'reversed'],
      [999, 'duplicates'],
    ]) {
      const lines = await runExample(world, `sorting/${sort} --count ${count} --values ${values}`);
      assert.equal(after(lines, `${count} values,`), 'in the same order as the serial sort gives');
      assert.match(after(lines, 'serial:'), /^[\d.]+ ms$/);
      assert.match(after(lines, 'parallel:'), /^[\d.]+ ms on 2 ranks$/);
    }
  });
}
