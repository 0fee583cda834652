import assert from 'node:assert/strict';
import { test } from '../support/ranks.js';
import { openingCommands } from './programs.js';
import { runExample } from './run-example.js';

// Benchmarks at their full size would take most of the suite's time. The last value given counts.
const SMALLER: Record<string, string> = {
  'basics/send-modes': '--trips 2',
  'basics/collectives': '--repeats 2',
  'sorting/regular-sampling': '--count 1e5',
};

for (const { name, ranks, args } of openingCommands) {
  test(`${name} runs by the command that it opens with`, { ranks }, async (world) => {
    const output = (await runExample(world, `${name} ${args} ${SMALLER[name] ?? ''}`)).join('\n');
    assert.match(output, /\d/);
    assert.doesNotMatch(output, /undefined|NaN|null|\[object/);
  });
}
