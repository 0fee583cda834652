// Rank 1 awaits none of its requests: one completes while it idles, and one is never matched.
import { existsSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { init } from 'node-mpi';

const world = init();
const sent = process.argv[2];
const data = new Float64Array(500_000);
const unmatched = world.irecv(new Int32Array(1), 1 - world.rank, 9);

if (world.rank === 0) {
  world.ssend(data.fill(3), 1, 1);
  writeFileSync(sent, '');
} else {
  const request = world.irecv(data, 0, 1);
  while (!existsSync(sent)) await sleep(2);
  request.wait();
  if (data.at(-1) === 3 && unmatched.test() === null) console.log('arrived');
}
