/** `messages`: a few of every kind. `nested`: calls made of others. `flood`: more calls than the timeline holds. */
import { ANY_SOURCE, commSelf, init, startall, SUM, waitall, Win } from 'node-mpi';
import { DistArray } from 'node-mpi/array';
import { runPool } from 'node-mpi/pool';

const HOUR = 3_600_000_000_000n;
const { bigint } = process.hrtime;
// As on another machine, whose clock was started at another time.
if (process.argv[3] === 'skewed') process.hrtime.bigint = () => bigint() + HOUR;

const world = init();
const doubles = (length: number): Float64Array => new Float64Array(length);

if (process.argv[2] === 'flood') {
  for (let i = 0; i < 300_000; i++) commSelf().barrier();
} else if (process.argv[2] === 'nested') {
  world.allgatherv(doubles(world.rank));
  world.objects.bcast('text'.repeat(10_000), 0);
  world.print('text');
  Win.allocate(world, Float64Array, 1).free();
  using u = DistArray.create(world, Float64Array, [8], { halo: 1 });
  u.exchange();
  u.iexchange().wait();
  u.sum();
  await runPool(world, { negate: (x: number) => -x }, (pool) => pool.map('negate', [1, 2, 3]));
} else {
  const other = 1 - world.rank;
  const start = performance.now();
  using named = world.dup();
  named.setName('"</script>\n\\');
  if (world.rank === 0) {
    named.send(doubles(1), 1, 1);
    world.send(doubles(2), 1, 2);
    world.ssend(doubles(3), 1, 2);
    world.objects.send('text', 1, 3);
  } else {
    named.recv(doubles(1), ANY_SOURCE);
    const [first, second] = [world.irecv(doubles(3), 0, 2), world.irecv(doubles(3), 0, 2)];
    second.wait();
    await first;
    await world.objects.irecv(0, 3);
  }
  world.sendrecv(doubles(4), other, doubles(4), other);
  using out = world.sendInit(doubles(5), other);
  using into = world.recvInit(doubles(5), other);
  for (let round = 0; round < 2; round++) waitall(startall([into, out]));
  world.allreduce(doubles(100), SUM);
  performance.measure('a "phase"', { start });
}
