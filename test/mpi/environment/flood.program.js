// One rank prints far more than a pipe holds; then rank 1 aborts, before any event loop has turned.
import { abort, init } from 'node-mpi';

const [printer, lines] = process.argv.slice(2).map(Number);
const world = init();

if (world.rank === printer) {
  for (let line = 0; line < lines; line++) console.log(`line ${line} ${'.'.repeat(40)}`);
  process.stdout.cork();
  if (printer === 1) console.log('corked');
}
world.barrier();
if (world.rank === 1) abort(5);
world.barrier();
