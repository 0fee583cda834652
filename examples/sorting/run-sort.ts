/** The program around each sort: options, input, timing, and the check against the serial sort. */
import assert from 'node:assert';
import { writeFileSync } from 'node:fs';
import { init, wtime, type Intracomm } from 'node-mpi';
import { choice, file, flag, integer, onRoot, Random, readCommandLine } from '../support/index.js';
import {
  notationOption,
  readNumbers,
  sameValues,
  seedOption,
  UsageError,
} from '../support/index.js';
import type { RankCounts } from '../support/index.js';

/** Notes what this rank has at a stage. With `--log`, a stage is printed for all ranks at once. */
export type Log = (stage: string, value: Float64Array | number) => void;

export interface Sort {
  summary: string;
  ranks?: RankCounts;
  /** The most values that the sort takes on. */
  maxCount?: number;
  serial: (values: Float64Array) => Float64Array;
  /** Turns this rank's block into one that is sorted, and not above the next rank's. */
  parallel: (world: Intracomm, block: Float64Array, log: Log) => Float64Array;
}

const SHOWN = 20;

const inputs = {
  random: (random: Random, count: number) => random.doubles(count),
  sorted: (random: Random, count: number) => random.doubles(count).sort(),
  reversed: (random: Random, count: number) => random.doubles(count).sort().reverse(),
  duplicates: (random: Random, count: number) => random.integers(count, 0, 9),
};

function show(value: Float64Array | number): string {
  if (typeof value === 'number') return String(value);
  const shown = Array.from(value.subarray(0, SHOWN), (each) => Number(each.toPrecision(6)));
  const rest = value.length > SHOWN ? ` and ${value.length - SHOWN} more` : '';
  return `[${shown.join(' ')}${rest}]`;
}

function printLog(notesOfRanks: [string, string][][]): void {
  const stages = new Map<string, string>();
  for (const [stage, note] of notesOfRanks.flat()) {
    stages.set(stage, `${stages.get(stage) ?? ''} ${note}`);
  }
  for (const [stage, notes] of stages) console.log(`${stage}:${notes}`);
}

/** The result of `work`, and its time in milliseconds. */
function timed<T>(work: () => T): [T, number] {
  const start = wtime();
  return [work(), (wtime() - start) * 1000];
}

export function runSort({ summary, ranks, maxCount = 2e8, serial, parallel }: Sort): void {
  const world = init();
  const options = readCommandLine(world, {
    summary,
    ranks,
    options: {
      count: integer('how many values to make up', 10_000, { min: 0, max: maxCount }),
      values: choice('what they are like', ['random', 'sorted', 'reversed', 'duplicates']),
      seed: seedOption,
      input: file('numbers to sort, in place of made-up ones'),
      notation: notationOption,
      output: file('where to write the sorted numbers'),
      log: flag('print the blocks of all ranks after each exchange'),
    },
  });
  const values = onRoot(world, () => {
    if (!options.input) return inputs[options.values](new Random(options.seed), options.count);
    const numbers = readNumbers(options.input, options.notation);
    if (numbers.length <= maxCount) return numbers;
    throw new UsageError(`${options.input} holds more than the limit of ${maxCount} numbers`);
  });

  const notes: [string, string][] = [];
  const log: Log = (stage, value) => {
    if (options.log) notes.push([stage, show(value)]);
  };

  // The parallel time includes dealing the values out and collecting them again.
  const [sorted, parallelTime] = timed(() => {
    const block = world.scatterv(values, 0);
    log('dealt', block);
    return world.gatherv(parallel(world, block, log), 0)?.data;
  });

  const notesOfRanks = world.objects.gather(notes, 0);
  onRoot(world, () => {
    assert(values && sorted && notesOfRanks);
    printLog(notesOfRanks);
    const [expected, serialTime] = timed(() => serial(values));
    assert(sameValues(sorted, expected), 'the parallel and the serial result differ');
    console.log(`result: ${show(sorted)}`);
    console.log(`${sorted.length} values, in the same order as the serial sort gives`);
    console.log(`serial: ${serialTime.toFixed(1)} ms`);
    console.log(`parallel: ${parallelTime.toFixed(1)} ms on ${world.size} ranks`);
    if (options.output) writeNumbers(options.output, sorted);
  });
}

/** Writes in pieces, because a string can't hold the text of a hundred million numbers. */
function writeNumbers(path: string, numbers: Float64Array): void {
  const piece = 1e6;
  writeFileSync(path, '');
  for (let start = 0; start < numbers.length; start += piece) {
    writeFileSync(path, `${numbers.subarray(start, start + piece).join('\n')}\n`, { flag: 'a' });
  }
}
