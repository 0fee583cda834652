/** Makes the mistake that its argument names, or lists them all. */
import { init } from 'node-mpi';
import { collectives } from './collectives.mistakes.js';
import { deadlocks } from './deadlocks.mistakes.js';
import { layouts } from './layouts.mistakes.js';
import { messages } from './messages.mistakes.js';
import { outermost } from './outermost.mistakes.js';
import { refused } from './refused.mistakes.js';

const files = { deadlocks, collectives, messages, layouts, outermost, refused };
const wanted = process.argv[2];

if (wanted === undefined) {
  const list = Object.entries(files).flatMap(([file, mistakes]) =>
    Object.entries(mistakes).map(([name, { ranks = 2, report }]) => ({
      file: `${file}.mistakes.ts`,
      name,
      ranks,
      report: report.source,
    })),
  );
  console.log(JSON.stringify(list));
} else {
  const world = init();
  await Object.assign({}, ...Object.values(files))[wanted].run(world, world.rank);
}
