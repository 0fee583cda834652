// Calls process.exit(0) inside a pool, at the point that the argument names.
import { setTimeout as sleep } from 'node:timers/promises';
import { init } from 'node-mpi';
import { runPool } from 'node-mpi/pool';

const world = init();
const large = new Float64Array(300_000);
const tasks = { slow: (value) => sleep(30, value), exit: () => process.exit(0) };
const occupy = (pool) => {
  for (let i = 0; i < 5; i++) pool.run('slow', i % 2 ? large : 1).catch(() => {});
};

const mains = {
  async main(pool) {
    await pool.run('slow', 1);
    occupy(pool);
    process.exit(0);
  },
  failure(pool) {
    occupy(pool);
    throw new Error('caught below');
  },
  async task(pool) {
    for (const call of [() => pool.run('exit'), () => pool.run('slow', large)]) {
      console.log(await call().catch(({ message }) => message));
    }
  },
  async everywhere(pool) {
    for (;;) await pool.map('slow', [large, large, large]).catch(() => sleep(5));
  },
};

if (process.argv[2] === 'everywhere') setTimeout(() => process.exit(0), 200 - 40 * world.rank);
await runPool(world, tasks, mains[process.argv[2]]).catch(() => process.exit(0));
if (world.rank === 1) console.log('dismissed');
