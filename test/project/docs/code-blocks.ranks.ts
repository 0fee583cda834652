import assert from 'node:assert/strict';
import { runAsMain } from '../../examples/run-example.js';
import { test } from '../../support/ranks.js';
import { moduleOf, programs } from './code-blocks.js';

for (const program of programs) {
  test(`the program at ${program.place} runs`, { ranks: program.ranks }, async (world) => {
    const lines = await runAsMain(world, moduleOf(program), []);
    if (program.output !== null) assert.equal(lines.join('\n'), program.output.trimEnd());
  });
}
